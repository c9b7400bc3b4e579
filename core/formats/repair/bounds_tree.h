/* Finds which of many axis-aligned boxes meet a given one.
 *
 * Every mesh is searched once as it is read, so building costs as much as searching. Splits at the
 * middle and leaves of several boxes make this tree cheaper for that than the
 * balanced one of geometry/distance/tree.h. */
#ifndef CASIMIR_FORMATS_REPAIR_BOUNDS_TREE_H
#define CASIMIR_FORMATS_REPAIR_BOUNDS_TREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/vec3.h"

typedef struct Bounds {
    double low[3], high[3];
} Bounds;

static inline Bounds bounds_around(Vec3 p, double margin) {
    return (Bounds){{p.x - margin, p.y - margin, p.z - margin},
                    {p.x + margin, p.y + margin, p.z + margin}};
}

static inline Bounds bounds_empty(void) {
    return bounds_around((Vec3){0, 0, 0}, -INFINITY);
}

static inline void bounds_include(Bounds *bounds, Bounds other) {
    for (int i = 0; i < 3; i++) {
        bounds->low[i] = other.low[i] < bounds->low[i] ? other.low[i] : bounds->low[i];
        bounds->high[i] = other.high[i] > bounds->high[i] ? other.high[i] : bounds->high[i];
    }
}

typedef struct BoundsTree {
    const Bounds *boxes; /* lent */
    uint32_t *items;
    struct BoundsNode *nodes;
    /* Steps left for all searches together. Long slanted boxes can all overlap, and this keeps
     * the time linear: when it is spent, searches find nothing more. */
    size_t budget;
} BoundsTree;

typedef struct BoundsSearch {
    Bounds box;
    uint32_t node, at, end; /* zero at the start */
} BoundsSearch;

/* Release the tree even after a failure. */
bool bounds_tree_build(BoundsTree *tree, const Bounds *boxes, size_t count);
/* Sets *item to the next box that meets the search's; false when there is none. */
bool bounds_tree_next(BoundsTree *tree, BoundsSearch *search, uint32_t *item);
void bounds_tree_release(BoundsTree *tree);

#endif
