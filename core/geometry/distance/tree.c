#include "geometry/distance/tree.h"

#include "base/memory.h"
#include "geometry/distance/patch.h"

static Vec3 vector_area(const Patch *patch) {
    Vec3 side = vec3_sub(patch->points[1], patch->points[0]);
    return vec3_cross(side, patch->count == 2 ? (Vec3){0, 0, 1}
                                              : vec3_sub(patch->points[2], patch->points[0]));
}

static Slab empty_slab(Vec3 area) {
    return (Slab){vec3_norm(area) > 0 ? vec3_unit(area) : (Vec3){0, 0, 0}, INFINITY, -INFINITY};
}

/* This and the next fit a node's slab, and return its vector area. */
static Vec3 fit_leaf(const Surface *surface, Tree *tree, size_t index) {
    const BoxNode node = tree->boxes.nodes[index];
    Patch patches[TREE_LEAF_SIZE];
    Vec3 area = {0, 0, 0}, centre = box_centre(node.box);
    for (uint32_t i = 0; i < node.count; i++) {
        patch_load(surface, tree->boxes.order[node.first + i], &patches[i]);
        area = vec3_add(area, vector_area(&patches[i]));
    }
    Slab slab = empty_slab(area);
    for (uint32_t i = 0; i < node.count; i++)
        for (int j = 0; j < patches[i].count; j++) {
            double height = vec3_dot(slab.normal, vec3_sub(patches[i].points[j], centre));
            slab.low = min(slab.low, height - patches[i].remainder);
            slab.high = max(slab.high, height + patches[i].remainder);
        }
    tree->slabs[index] = slab;
    return area;
}

static Vec3 fit_node(const Surface *surface, Tree *tree, size_t index) {
    const BoxNode *nodes = tree->boxes.nodes, *node = &nodes[index];
    if (node->count > 0)
        return fit_leaf(surface, tree, index);
    Vec3 area =
        vec3_add(fit_node(surface, tree, node->first), fit_node(surface, tree, node->first + 1));
    Slab slab = empty_slab(area);
    Vec3 down = vec3_scale(slab.normal, -1), centre = box_centre(node->box);
    for (size_t child = node->first; child < node->first + 2; child++) {
        double height = vec3_dot(slab.normal, vec3_sub(box_centre(nodes[child].box), centre));
        slab.low = min(slab.low, height - tree_node_reach(tree, child, down));
        slab.high = max(slab.high, height + tree_node_reach(tree, child, slab.normal));
    }
    tree->slabs[index] = slab;
    return area;
}

static Box element_box(const void *context, size_t element) {
    Patch patch;
    patch_load(context, element, &patch);
    Box box = box_at(patch.points[0]);
    for (int i = 1; i < patch.count; i++)
        box = box_with(box, patch.points[i]);
    return box_widened(box, patch.remainder);
}

bool tree_build(const Surface *surface, Tree *tree) {
    BoxItems elements = {surface, element_box, surface->element_count};
    tree->slabs = box_tree_build(elements, TREE_LEAF_SIZE, &tree->boxes)
                      ? array_create(tree->boxes.node_count, sizeof(Slab))
                      : NULL;
    if (tree->slabs)
        fit_node(surface, tree, 0);
    return tree->slabs != NULL;
}

void tree_release(Tree *tree) {
    box_tree_release(&tree->boxes);
    free(tree->slabs);
}
