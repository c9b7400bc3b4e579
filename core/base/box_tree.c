#include "base/box_tree.h"

#include "base/memory.h"
#include "base/partition.h"

static void build(const Box *boxes, Sortable *items, size_t count, BoxNode *nodes, uint32_t index,
                  uint32_t *used) {
    if (count == 1) {
        nodes[index] = (BoxNode){boxes[items->index], 0, items->index};
        return;
    }
    uint32_t children = *used;
    *used += 2;
    partition_at(items, count, count / 2);
    build(boxes, items, count / 2, nodes, children, used);
    build(boxes, items + count / 2, count - count / 2, nodes, children + 1, used);
    Box second = nodes[children + 1].box;
    nodes[index] =
        (BoxNode){box_with(box_with(nodes[children].box, second.least), second.most), children, 0};
}

BoxNode *box_tree_create(const Box *boxes, size_t count) {
    Sortable *items = array_create(count, sizeof *items);
    BoxNode *nodes = items ? array_create(2 * count, sizeof *nodes) : NULL;
    for (size_t i = 0; nodes && i < count; i++) {
        Vec3 centre = box_centre(boxes[i]);
        items[i] = (Sortable){{centre.x, centre.y, centre.z}, (uint32_t)i};
    }
    uint32_t used = 1;
    if (nodes)
        build(boxes, items, count, nodes, 0, &used);
    free(items);
    return nodes;
}
