/* Matching rows of indices in linear time. */
#ifndef CASIMIR_FORMATS_INDEX_H
#define CASIMIR_FORMATS_INDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/table.h"

/* False if memory ran out. */
static inline bool table_put(Table *table, uint64_t key, uint32_t index) {
    *table_entry(table, key) = index;
    return !table->failed;
}

/* Folds one more value into a key. */
static inline uint64_t key_mix(uint64_t key, uint64_t value) {
    key = (key ^ value) * 0x9E3779B97F4A7C15U;
    return (key ^ key >> 32) * 0xD6E8FEB86659FD93U;
}

/* For `count` rows of `width` indices below `range`, links equal rows into rings: entry i is the
 * next row equal to row i, and the last leads back to the first. The caller frees the result. */
uint32_t *link_equal_rows(const uint32_t *rows, size_t count, size_t width, size_t range);

/* The `width` least distinct indices in ascending order, padded by repeating the last, which is
 * the same row for any order of the indices. Returns how many are distinct. */
size_t least_indices(const uint32_t *indices, size_t count, uint32_t *row, size_t width);

#endif
