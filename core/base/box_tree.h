/* A tree of boxes around many items, made by halving space. */
#ifndef CASIMIR_BASE_BOX_TREE_H
#define CASIMIR_BASE_BOX_TREE_H

#include <stdint.h>

#include "base/box.h"

typedef struct BoxNode {
    Box box;
    uint32_t first; /* a leaf's first entry in `order`, or else the first of two children */
    uint32_t count; /* of a leaf's items; 0 for other nodes */
} BoxNode;

typedef struct BoxTree {
    BoxNode *nodes; /* the root is first */
    size_t node_count;
    uint32_t *order; /* the items, leaf by leaf */
} BoxTree;

/* Their boxes are made when needed, which costs less than the memory to hold them. */
typedef struct BoxItems {
    const void *context;
    Box (*box)(const void *context, size_t item);
    size_t count;
} BoxItems;

/* False if memory ran out. Release the tree either way. */
bool box_tree_build(BoxItems items, size_t leaf_size, BoxTree *tree);
void box_tree_release(BoxTree *tree);

/* Lists the items of the leaves that meet a box in `found`, which has room for all, and returns
 * their number. Adds the number of nodes and items that it passed to *steps. */
size_t box_tree_find(const BoxTree *tree, Box box, uint32_t *found, size_t *steps);

/* The steps to allow all searches of so many items together. Long slanted ones can all overlap, and
 * stopping here keeps the time linear. */
static inline size_t box_tree_budget(size_t count) {
    return 50000000 + 400 * count;
}

#endif
