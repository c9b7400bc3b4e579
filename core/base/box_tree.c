/* Items are sorted by the Morton codes of their centres, which interleave the bits of a cell's
 * three coordinates. A run of them then splits in space where its highest differing bit changes. A
 * run within one cell is sorted anew, on a grid of its own. */
#include "base/box_tree.h"

#include <string.h>

#include "base/memory.h"

enum { CELLS = 256, CODE_BYTES = 3 };
/* Beyond this depth runs are halved by their count, which ends within 32 more levels. */
enum { SPATIAL_DEPTH = 64, MOST_DEPTH = SPATIAL_DEPTH + 32 };

typedef struct Entry {
    uint32_t code, item;
} Entry;

typedef struct Builder {
    BoxItems items;
    size_t leaf_size, node_capacity;
    Entry *entries, *spare;
    BoxTree *tree;
} Builder;

static Box box_of(const Builder *builder, Entry entry) {
    return builder->items.box(builder->items.context, entry.item);
}

/* The bits of the cell that holds a share of the grid's width, with two zeros before each. */
static uint32_t spread_cell(double share) {
    uint32_t bits = (uint32_t)clamp(share * CELLS, 0, CELLS - 1);
    bits = (bits | bits << 8) & 0x00F00F;
    bits = (bits | bits << 4) & 0x0C30C3;
    return (bits | bits << 2) & 0x249249;
}

/* A radix sort. */
static void sort_by_code(Entry *run, Entry *spare, size_t count) {
    for (int shift = 0; shift < 8 * CODE_BYTES; shift += 8) {
        uint32_t starts[257] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(run[i].code >> shift & 255) + 1]++;
        for (size_t digit = 0; digit < 256; digit++)
            starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++)
            spare[starts[run[i].code >> shift & 255]++] = run[i];
        memcpy(run, spare, count * sizeof *run);
    }
}

static void sort_run(const Builder *builder, Entry *run, size_t count) {
    Box grid = EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        grid = box_with(grid, box_centre(box_of(builder, run[i])));
    Vec3 spans = vec3_sub(grid.most, grid.least);
    double width = max(spans.x, max(spans.y, spans.z));
    if (width == 0)
        return;
    for (size_t i = 0; i < count; i++) {
        Vec3 at = vec3_scale(vec3_sub(box_centre(box_of(builder, run[i])), grid.least), 1 / width);
        run[i].code = spread_cell(at.x) << 2 | spread_cell(at.y) << 1 | spread_cell(at.z);
    }
    sort_by_code(run, builder->spare, count);
}

/* How many entries go to the first child. */
static size_t split_run(const Builder *builder, Entry *run, size_t count) {
    if (run[0].code == run[count - 1].code)
        sort_run(builder, run, count);
    uint32_t differing = run[0].code ^ run[count - 1].code;
    if (!differing)
        return count / 2;
    uint32_t bit = 1U << (31 - __builtin_clz(differing));
    size_t last = 0; /* of those without the bit, by bisection */
    for (size_t left = count; left > 1; left -= left / 2)
        last += run[last + left / 2].code & bit ? 0 : left / 2;
    return last + 1;
}

static bool build_node(Builder *builder, size_t node, size_t first, size_t count, int depth) {
    BoxTree *tree = builder->tree;
    if (count <= builder->leaf_size) {
        Box box = EMPTY_BOX;
        for (size_t i = first; i < first + count; i++) {
            tree->order[i] = builder->entries[i].item;
            box = box_union(box, box_of(builder, builder->entries[i]));
        }
        tree->nodes[node] = (BoxNode){box, (uint32_t)first, (uint32_t)count};
        return true;
    }
    size_t below =
        depth < SPATIAL_DEPTH ? split_run(builder, builder->entries + first, count) : count / 2;
    size_t child = tree->node_count;
    tree->node_count += 2;
    if (!array_reserve(&tree->nodes, &builder->node_capacity, tree->node_count, sizeof(BoxNode)) ||
        !build_node(builder, child, first, below, depth + 1) ||
        !build_node(builder, child + 1, first + below, count - below, depth + 1))
        return false;
    tree->nodes[node] = (BoxNode){box_union(tree->nodes[child].box, tree->nodes[child + 1].box),
                                  (uint32_t)child, 0};
    return true;
}

bool box_tree_build(BoxItems items, size_t leaf_size, BoxTree *tree) {
    size_t count = items.count;
    *tree = (BoxTree){.node_count = count > 0, .order = array_create(count, sizeof(uint32_t))};
    Builder builder = {items, leaf_size, 0, array_create(count, 2 * sizeof(Entry)), NULL, tree};
    /* Leaves come out about two thirds full. */
    bool built = tree->order && builder.entries &&
                 array_reserve(&tree->nodes, &builder.node_capacity,
                               7 * count / (2 * leaf_size) + 1, sizeof(BoxNode));
    if (built) {
        builder.spare = builder.entries + count;
        for (uint32_t i = 0; i < count; i++)
            builder.entries[i].item = i;
        built = build_node(&builder, 0, 0, count, 0);
    }
    free(builder.entries);
    return built;
}

void box_tree_release(BoxTree *tree) {
    free(tree->nodes);
    free(tree->order);
}

size_t box_tree_find(const BoxTree *tree, Box box, uint32_t *found, size_t *steps) {
    uint32_t pending[MOST_DEPTH + 1];
    size_t count = 0, passed = 0;
    pending[0] = 0;
    for (size_t depth = tree->node_count > 0; depth > 0; passed++) {
        const BoxNode *node = &tree->nodes[pending[--depth]];
        for (uint32_t child = node->first; !node->count && child < node->first + 2; child++) {
            pending[depth] = child; /* and kept on a hit, which needs no branch */
            depth += boxes_meet(tree->nodes[child].box, box);
        }
        for (uint32_t i = 0; i < node->count; i++)
            found[count++] = tree->order[node->first + i];
    }
    *steps += passed + count;
    return count;
}
