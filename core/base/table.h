/* A hash table from 64-bit keys to indices. Zero it to start. */
#ifndef CASIMIR_BASE_TABLE_H
#define CASIMIR_BASE_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NO_INDEX UINT32_MAX

typedef struct TableSlot {
    uint64_t key;
    uint32_t value;
    bool used;
} TableSlot;

typedef struct Table {
    TableSlot *slots;
    size_t size, count;
    bool failed; /* memory ran out, and entries are missing */
    uint32_t spare;
} Table;

/* NO_INDEX if the key is absent. */
uint32_t table_find(const Table *table, uint64_t key);

/* The key's value, which starts as NO_INDEX. Valid until the next call, even after a failure. */
uint32_t *table_entry(Table *table, uint64_t key);

/* False if memory ran out. */
static inline bool table_put(Table *table, uint64_t key, uint32_t value) {
    *table_entry(table, key) = value;
    return !table->failed;
}

/* Returns whether it never failed. */
bool table_destroy(Table *table);

/* The same for both orders of the ends. */
static inline uint64_t edge_key(uint32_t a, uint32_t b) {
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

#endif
