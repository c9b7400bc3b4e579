/* Halving a set of things in space, for trees. */
#ifndef CASIMIR_BASE_PARTITION_H
#define CASIMIR_BASE_PARTITION_H

#include <stddef.h>
#include <stdint.h>

typedef struct Sortable {
    double centre[3];
    uint32_t index;
} Sortable;

/* Sorts the items into two parts along their longest axis, and returns the size of the first, a
 * multiple of `unit`. That is the middle, unless the items crowd so unevenly that another split
 * leaves both parts far more compact. */
size_t partition_compactly(Sortable *items, size_t count, size_t unit);

#endif
