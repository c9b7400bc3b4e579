/* The box tree of a surface's elements, in the body's own frame, with tighter volumes.
 *
 * A node's volume is a box cut by a slab across the mean normal of its elements. The box alone is
 * too thick by O(size) over a tilted patch, so that nothing could be pruned between parallel faces;
 * the slab leaves O(size^2 curvature). */
#ifndef CASIMIR_GEOMETRY_DISTANCE_TREE_H
#define CASIMIR_GEOMETRY_DISTANCE_TREE_H

#include "base/box_tree.h"
#include "geometry/surface.h"

enum { TREE_LEAF_SIZE = 6 };

typedef struct Slab {
    Vec3 normal;      /* of unit length, or zero */
    double low, high; /* of normal . (x - the box's centre) */
} Slab;

typedef struct Tree {
    BoxTree boxes;
    Slab *slabs; /* for each node */
} Tree;

/* False if memory ran out. Release the tree either way. */
bool tree_build(const Surface *surface, Tree *tree);
void tree_release(Tree *tree);

/* An upper bound of direction . (x - the box's centre) over a node's elements. */
static inline double tree_node_reach(const Tree *tree, size_t node, Vec3 direction) {
    const Slab *slab = &tree->slabs[node];
    Vec3 half = box_half(tree->boxes.nodes[node].box);
    double along = vec3_dot(direction, slab->normal);
    double by_box = vec3_dot(vec3_abs(direction), half);
    double by_slab = along * (along > 0 ? slab->high : slab->low) +
                     vec3_dot(vec3_abs(vec3_step(direction, -along, slab->normal)), half);
    return min(by_slab, by_box);
}

#endif
