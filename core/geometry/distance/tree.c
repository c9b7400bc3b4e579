#include "geometry/distance/tree.h"

#include "base/box.h"
#include "base/memory.h"
#include "base/partition.h"
#include "geometry/distance/patch.h"

typedef struct Builder {
    const Surface *surface;
    Sortable *entries;
    Tree *tree;
    size_t node_count;
} Builder;

static size_t leaf_count(size_t elements) {
    return (elements + TREE_LEAF_SIZE - 1) / TREE_LEAF_SIZE;
}

static void frame_node(TreeNode *node, Box box, Vec3 area) {
    node->centre = box_centre(box);
    node->half = vec3_scale(vec3_sub(box.most, box.least), 0.5);
    node->normal = vec3_norm(area) > 0 ? vec3_unit(area) : (Vec3){0, 0, 0};
    node->low = INFINITY;
    node->high = -INFINITY;
}

static Vec3 vector_area(const Patch *patch) {
    Vec3 side = vec3_sub(patch->points[1], patch->points[0]);
    return vec3_cross(side, patch->count == 2 ? (Vec3){0, 0, 1}
                                              : vec3_sub(patch->points[2], patch->points[0]));
}

/* This and the next two return the node's vector area. */
static Vec3 fit_leaf(const Builder *builder, TreeNode *node) {
    const uint32_t count = node->count;
    Patch patches[TREE_LEAF_SIZE];
    Box box = EMPTY_BOX;
    Vec3 area = {0, 0, 0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t element = builder->entries[node->first + i].index;
        builder->tree->order[node->first + i] = element;
        patch_load(builder->surface, element, &patches[i]);
        area = vec3_add(area, vector_area(&patches[i]));
        for (int j = 0; j < patches[i].count; j++)
            box = box_with(box, patches[i].points[j]);
    }
    frame_node(node, box, area);
    for (uint32_t i = 0; i < count; i++)
        for (int j = 0; j < patches[i].count; j++) {
            double height = vec3_dot(node->normal, vec3_sub(patches[i].points[j], node->centre));
            node->low = smaller(node->low, height);
            node->high = larger(node->high, height);
        }
    return area;
}

static Vec3 fit_parent(TreeNode *node, const TreeNode children[2], Vec3 area) {
    const TreeNode *a = &children[0], *b = &children[1];
    Box box = EMPTY_BOX;
    for (const TreeNode *child = a; child <= b; child++)
        box = box_with(box_with(box, vec3_sub(child->centre, child->half)),
                       vec3_add(child->centre, child->half));
    frame_node(node, box, area);
    Vec3 down = vec3_scale(node->normal, -1);
    for (const TreeNode *child = a; child <= b; child++) {
        double height = vec3_dot(node->normal, vec3_sub(child->centre, node->centre));
        node->low = smaller(node->low, height - tree_node_reach(child, down));
        node->high = larger(node->high, height + tree_node_reach(child, node->normal));
    }
    return area;
}

static Vec3 build_node(Builder *builder, TreeNode *node, size_t first, size_t count) {
    if (count <= TREE_LEAF_SIZE) {
        *node = (TreeNode){.first = (uint32_t)first, .count = (uint32_t)count};
        return fit_leaf(builder, node);
    }
    /* All leaves but the last are full. */
    size_t below = (leaf_count(count) / 2) * TREE_LEAF_SIZE;
    partition_at(builder->entries + first, count, below);
    node->first = (uint32_t)builder->node_count;
    builder->node_count += 2;
    TreeNode *children = &builder->tree->nodes[node->first];
    Vec3 area = build_node(builder, &children[0], first, below);
    area = vec3_add(area, build_node(builder, &children[1], first + below, count - below));
    return fit_parent(node, children, area);
}

bool tree_build(const Surface *surface, Tree *tree) {
    size_t count = surface->element_count;
    Builder builder = {surface, array_create(count, sizeof(Sortable)), tree, 1};
    tree->nodes = array_create(2 * leaf_count(count), sizeof *tree->nodes);
    tree->order = array_create(count, sizeof *tree->order);
    bool built = builder.entries && tree->nodes && tree->order;
    for (size_t e = 0; built && e < count; e++) {
        Vec3 corners[3];
        surface_corners(surface, e, corners);
        Vec3 sum = vec3_add(vec3_add(corners[0], corners[1]), corners[2]);
        builder.entries[e] = (Sortable){{sum.x, sum.y, sum.z}, (uint32_t)e};
    }
    if (built)
        build_node(&builder, tree->nodes, 0, count);
    free(builder.entries);
    return built;
}

void tree_release(Tree *tree) {
    free(tree->nodes);
    free(tree->order);
}
