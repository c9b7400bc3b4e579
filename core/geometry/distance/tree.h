/* A bounding-volume tree over a surface's elements, in the body's own frame.
 *
 * A node's volume is a box cut by a slab across the mean normal of its elements. The box alone is
 * too thick by O(size) over a tilted patch, so that nothing could be pruned between parallel faces;
 * the slab leaves O(size^2 curvature). */
#ifndef CASIMIR_GEOMETRY_DISTANCE_TREE_H
#define CASIMIR_GEOMETRY_DISTANCE_TREE_H

#include "geometry/surface.h"

enum { TREE_LEAF_SIZE = 4 };

typedef struct TreeNode {
    Vec3 centre, half; /* of the box */
    Vec3 normal;       /* of unit length, or zero */
    double low, high;  /* of normal . (x - centre) */
    uint32_t first;    /* a leaf's first entry in `order`, or else the first of two children */
    uint32_t count;    /* of a leaf's elements; 0 for other nodes */
} TreeNode;

typedef struct Tree {
    TreeNode *nodes; /* the root is first */
    uint32_t *order; /* element indices, leaf by leaf */
} Tree;

/* False if memory ran out. Release the tree either way. */
bool tree_build(const Surface *surface, Tree *tree);
void tree_release(Tree *tree);

/* An upper bound of direction . (x - centre) over a node's elements. */
static inline double tree_node_reach(const TreeNode *node, Vec3 direction) {
    double along = vec3_dot(direction, node->normal);
    double by_box = vec3_dot(vec3_abs(direction), node->half);
    double by_slab = along * (along > 0 ? node->high : node->low) +
                     vec3_dot(vec3_abs(vec3_step(direction, -along, node->normal)), node->half);
    return by_slab < by_box ? by_slab : by_box;
}

#endif
