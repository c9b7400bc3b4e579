#include "space/cluster.h"

#include <string.h>

#include "base/box.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/partition.h"

/* A leaf's elements have at most this many Lagrange functions together. */
enum { LEAF_FUNCTIONS = 192 };

size_t cluster_leaf_size(ElementKind kind) {
    return min_size(MAX_LEAF_ELEMENTS, LEAF_FUNCTIONS / (size_t)kind.functions);
}

static void split(Space *space, Sortable *items, size_t index, size_t leaf_size) {
    Cluster *cluster = &space->clusters[index];
    size_t count = cluster->end - cluster->begin, leaves = divided_up(count, leaf_size);
    if (leaves <= 1) {
        space->leaves[space->leaf_count++] = index;
        return;
    }
    size_t middle = cluster->begin + partition_compactly(items + cluster->begin, count, leaf_size);
    cluster->children = space->cluster_count;
    space->clusters[space->cluster_count++] = (Cluster){.begin = cluster->begin, .end = middle};
    space->clusters[space->cluster_count++] = (Cluster){.begin = middle, .end = cluster->end};
    split(space, items, cluster->children, leaf_size);
    split(space, items, cluster->children + 1, leaf_size);
}

bool clusters_split(Space *space, uint32_t *order) {
    const Surface *surface = space->maps->surface;
    size_t count = space->element_count;
    size_t leaf_size = cluster_leaf_size(space->kind);
    size_t leaves = divided_up(count, leaf_size);
    Sortable *items = array_create(count, sizeof *items);
    space->clusters = array_create(2 * leaves, sizeof *space->clusters);
    space->leaves = array_create(leaves, sizeof *space->leaves);
    bool ok = items && space->clusters && space->leaves;
    if (ok) {
        for (size_t e = 0; e < count; e++) {
            Vec3 sum = {0};
            for (int c = 0; c < surface->corners; c++)
                sum = vec3_add(sum, surface->vertices[surface->elements[order[e]][c]]);
            items[e] = (Sortable){{sum.x, sum.y, sum.z}, order[e]};
        }
        space->clusters[space->cluster_count++].end = count;
        split(space, items, 0, leaf_size);
        for (size_t e = 0; e < count; e++)
            order[e] = items[e].index;
    }
    free(items);
    return ok;
}

/* The place of the first entry of an ascending list that is not below `dof`. */
static size_t place_in(const uint32_t *list, size_t count, uint32_t dof) {
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (list[middle] < dof)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static bool list_leaf_dofs(Space *space, Cluster *leaf) {
    const uint32_t *dofs = space->numbering.dofs;
    size_t begin = numbering_start(&space->numbering, leaf->begin),
           end = numbering_start(&space->numbering, leaf->end), count = 0;
    uint32_t *list = leaf->dofs = array_create(end - begin, sizeof *list);
    if (!list)
        return false;
    for (size_t i = begin; i < end; i++) {
        size_t at = place_in(list, count, dofs[i]);
        if (at < count && list[at] == dofs[i])
            continue;
        memmove(list + at + 1, list + at, (count++ - at) * sizeof *list);
        list[at] = dofs[i];
    }
    for (size_t i = begin; i < end; i++)
        space->leaf_slots[i] = (uint32_t)place_in(list, count, dofs[i]);
    leaf->dof_count = count;
    if (count > space->widest_leaf)
        space->widest_leaf = count;
    return true;
}

static bool merge_dofs(Cluster *parent, const Cluster *a, const Cluster *b) {
    parent->dofs = array_create(a->dof_count + b->dof_count, sizeof(uint32_t));
    for (size_t i = 0, j = 0; parent->dofs && (i < a->dof_count || j < b->dof_count);) {
        uint32_t from_a = i < a->dof_count ? a->dofs[i] : UINT32_MAX;
        uint32_t from_b = j < b->dof_count ? b->dofs[j] : UINT32_MAX;
        parent->dofs[parent->dof_count++] = from_a < from_b ? from_a : from_b;
        i += from_a <= from_b;
        j += from_b <= from_a;
    }
    return parent->dofs != NULL;
}

static void measure(const Space *space, Cluster *cluster, Ball *ball) {
    const Element *elements = space->layout.elements;
    Box box = EMPTY_BOX;
    for (size_t e = cluster->begin; e < cluster->end; e++) {
        box = box_with(box, elements[e].ball.centre);
        cluster->area += elements[e].jacobian;
    }
    *ball = (Ball){box_centre(box), 0};
    for (size_t e = cluster->begin; e < cluster->end; e++)
        for (int c = 0; c < 3; c++)
            ball->radius =
                max(ball->radius,
                    elements[e].bulge + vec3_distance(ball->centre, elements[e].corners[c]));
}

bool clusters_describe(Space *space) {
    space->leaf_slots =
        array_create(numbering_start(&space->numbering, space->element_count), sizeof(uint32_t));
    space->layout.balls = array_create(space->cluster_count, sizeof(Ball));
    if (!space->leaf_slots || !space->layout.balls)
        return false;
    for (size_t index = space->cluster_count; index-- > 0;) {
        Cluster *cluster = &space->clusters[index], *children = &space->clusters[cluster->children];
        if (!(cluster->children ? merge_dofs(cluster, children, children + 1)
                                : list_leaf_dofs(space, cluster)))
            return false;
        measure(space, cluster, &space->layout.balls[index]);
    }
    return true;
}

uint32_t *cluster_slots(const Cluster *cluster) {
    size_t count = cluster->dof_count;
    uint32_t *slots = malloc((count ? cluster->dofs[count - 1] + (size_t)1 : 1) * sizeof *slots);
    for (size_t i = 0; slots && i < count; i++)
        slots[cluster->dofs[i]] = (uint32_t)i;
    return slots;
}
