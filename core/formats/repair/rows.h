/* Matching rows of indices in linear time. */
#ifndef CASIMIR_FORMATS_REPAIR_ROWS_H
#define CASIMIR_FORMATS_REPAIR_ROWS_H

#include <stddef.h>
#include <stdint.h>

/* For `count` rows of `width` indices below `range`, links equal rows into rings: entry i is the
 * next row equal to row i, and the last leads back to the first. The caller frees the result. */
uint32_t *link_equal_rows(const uint32_t *rows, size_t count, size_t width, size_t range);

/* The `width` least distinct indices in ascending order, padded by repeating the last, which is
 * the same row for any order of the indices. Returns how many are distinct. */
size_t least_indices(const uint32_t *indices, size_t count, uint32_t *row, size_t width);

#endif
