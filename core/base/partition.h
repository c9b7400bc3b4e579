/* Halving a set of things in space, for trees. */
#ifndef CASIMIR_BASE_PARTITION_H
#define CASIMIR_BASE_PARTITION_H

#include <stddef.h>
#include <stdint.h>

typedef struct Sortable {
    double centre[3];
    uint32_t index;
} Sortable;

/* Afterwards no item before `split` lies beyond one after it, along the set's longest axis. */
void partition_at(Sortable *items, size_t count, size_t split);

/* The same for a split that is a multiple of `unit`, which it returns. It is the middle, unless the
 * items crowd so unevenly that another leaves both parts far more compact. */
size_t partition_compactly(Sortable *items, size_t count, size_t unit);

#endif
