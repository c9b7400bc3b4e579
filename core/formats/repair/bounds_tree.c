#include "formats/repair/bounds_tree.h"

#include "base/memory.h"
#include "formats/index.h"

enum { LEAF_SIZE = 8, LEAST_BUDGET = 50000000, BUDGET_PER_BOX = 400 };

typedef struct BoundsNode {
    Bounds box;            /* until the tree is complete, one around the centres */
    uint32_t first, count; /* its run of items */
    uint32_t child;        /* the first of two, or 0 */
    uint32_t escape;       /* where a search goes on after this subtree */
} BoundsNode;

static double centre(const Bounds *box, int axis) {
    return 0.5 * (box->low[axis] + box->high[axis]);
}

static int longest_axis(const Bounds *box) {
    int axis = 0;
    for (int i = 1; i < 3; i++)
        if (box->high[i] - box->low[i] > box->high[axis] - box->low[axis])
            axis = i;
    return axis;
}

/* Moves the items whose centres lie below the middle to the front, and returns their number. */
static uint32_t partition(BoundsTree *tree, const BoundsNode *node, int axis) {
    uint32_t *items = tree->items + node->first, below = 0;
    double middle = centre(&node->box, axis);
    for (uint32_t i = 0; i < node->count; i++) {
        uint32_t item = items[i];
        items[i] = items[below];
        items[below] = item;
        below += centre(&tree->boxes[item], axis) < middle;
    }
    return below;
}

static void fit_to_centres(const BoundsTree *tree, BoundsNode *node) {
    node->box = bounds_empty();
    for (uint32_t i = 0; i < node->count; i++) {
        const Bounds *box = &tree->boxes[tree->items[node->first + i]];
        bounds_include(&node->box,
                       bounds_around((Vec3){centre(box, 0), centre(box, 1), centre(box, 2)}, 0));
    }
}

/* Halves the node's box, which is fitted anew only when one half would be empty. */
static void split(BoundsTree *tree, BoundsNode *node, uint32_t child) {
    int axis = longest_axis(&node->box);
    uint32_t below = partition(tree, node, axis);
    if (below == 0 || below == node->count) {
        fit_to_centres(tree, node);
        axis = longest_axis(&node->box);
        below = partition(tree, node, axis);
    }
    if (below == 0 || below == node->count)
        below = node->count / 2;
    BoundsNode *halves = &tree->nodes[child];
    halves[0] = (BoundsNode){node->box, node->first, below, 0, child + 1};
    halves[1] = (BoundsNode){node->box, node->first + below, node->count - below, 0, node->escape};
    halves[0].box.high[axis] = halves[1].box.low[axis] = centre(&node->box, axis);
    node->child = child;
}

bool bounds_tree_build(BoundsTree *tree, const Bounds *boxes, size_t count) {
    *tree = (BoundsTree){boxes, sets_create(count), NULL, LEAST_BUDGET + BUDGET_PER_BOX * count};
    size_t used = 1, capacity = 0;
    if (!tree->items || !array_reserve(&tree->nodes, &capacity, count / 2 + 1, sizeof(BoundsNode)))
        return false;
    tree->nodes[0] = (BoundsNode){.count = (uint32_t)count, .escape = NO_INDEX};
    fit_to_centres(tree, tree->nodes);
    for (size_t i = 0; i < used; i++) {
        if (tree->nodes[i].count <= LEAF_SIZE)
            continue;
        if (!array_reserve(&tree->nodes, &capacity, used + 2, sizeof(BoundsNode)))
            return false;
        split(tree, &tree->nodes[i], (uint32_t)used);
        used += 2;
    }
    while (used-- > 0) {
        BoundsNode *node = &tree->nodes[used];
        node->box = bounds_empty();
        for (uint32_t i = 0; i < (node->child ? 2 : node->count); i++)
            bounds_include(&node->box, node->child ? tree->nodes[node->child + i].box
                                                   : boxes[tree->items[node->first + i]]);
    }
    return true;
}

/* With one branch, as no predictor could follow six. */
static inline bool meet(const Bounds *a, const Bounds *b) {
    double gap = 0;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        double above = a->low[i] - b->high[i], below = b->low[i] - a->high[i];
        double apart = above > below ? above : below;
        gap = i > 0 && gap > apart ? gap : apart;
    }
    return gap <= 0;
}

/* Moves the search to the next leaf that meets its box, and returns the steps taken. */
static size_t find_leaf(const BoundsTree *tree, BoundsSearch *search) {
    size_t steps = 0;
    for (uint32_t index = search->node; index != NO_INDEX; steps++) {
        const BoundsNode *node = &tree->nodes[index];
        bool enters = meet(&node->box, &search->box);
        if (enters && !node->child) {
            search->node = node->escape;
            search->at = node->first;
            search->end = node->first + node->count;
            return steps + node->count;
        }
        index = enters ? node->child : node->escape;
    }
    search->node = NO_INDEX;
    return steps;
}

bool bounds_tree_next(BoundsTree *tree, BoundsSearch *search, uint32_t *item) {
    while (tree->budget > 0) {
        for (uint32_t at = search->at; at < search->end; at++) {
            if (meet(&tree->boxes[tree->items[at]], &search->box)) {
                search->at = at + 1;
                *item = tree->items[at];
                return true;
            }
        }
        search->at = search->end;
        if (search->node == NO_INDEX)
            return false;
        size_t steps = find_leaf(tree, search);
        tree->budget -= steps < tree->budget ? steps : tree->budget;
    }
    return false;
}

void bounds_tree_release(BoundsTree *tree) {
    free(tree->items);
    free(tree->nodes);
}
