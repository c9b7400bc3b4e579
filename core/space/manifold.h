/* How an oriented surface hangs together, as far as functions that vanish on its rims and currents
 * that stay within them need to know. Corner c of element e is 3e + c, and so is the side that
 * starts there. */
#ifndef CASIMIR_SPACE_MANIFOLD_H
#define CASIMIR_SPACE_MANIFOLD_H

#include <stdbool.h>

#include "base/table.h"

/* Elements by their vertices. */
typedef struct Connectivity {
    int corners;
    size_t element_count, vertex_count;
    const uint32_t *vertices; /* three for each element */
} Connectivity;

typedef struct Manifold {
    Connectivity mesh;
    /* The side of the neighbour across each side, or NO_INDEX on a rim. A segment's sides are its
     * ends. */
    uint32_t *twins;
    /* The least corner of each corner's fan: of those around its vertex that are joined by edges.
     * Two cones that touch at their points share a vertex, but no fan. */
    uint32_t *fans;
    bool *is_on_rim; /* for each fan */
    /* A spanning tree of each connected part's elements, found breadth first from its least. */
    uint32_t *roots, *depths;
    uint32_t *sides_to_parent; /* NO_INDEX at a root */
    bool *is_open;             /* for each root: whether its part has a rim */
} Manifold;

/* The mesh is borrowed. An edge of more than two triangles counts as their rim. False if memory ran
 * out; destroy the manifold either way. */
bool manifold_make(Connectivity mesh, Manifold *manifold);
void manifold_destroy(Manifold *manifold);

static inline bool manifold_side_is_in_tree(const Manifold *manifold, uint32_t side) {
    uint32_t twin = manifold->twins[side];
    return twin != NO_INDEX && (manifold->sides_to_parent[side / 3] == side ||
                                manifold->sides_to_parent[twin / 3] == twin);
}

#endif
