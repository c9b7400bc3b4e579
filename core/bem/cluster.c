#include "bem/cluster.h"

#include <string.h>

#include "base/box.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/partition.h"

static void split(Space *space, Sortable *items, size_t index, size_t leaf_size) {
    Cluster *cluster = &space->clusters[index];
    size_t count = cluster->end - cluster->begin, leaves = (count + leaf_size - 1) / leaf_size;
    if (leaves <= 1) {
        space->leaves[space->leaf_count++] = index;
        return;
    }
    size_t middle = cluster->begin + leaves / 2 * leaf_size;
    partition_at(items + cluster->begin, count, middle - cluster->begin);
    cluster->children = space->cluster_count;
    space->clusters[space->cluster_count++] = (Cluster){.begin = cluster->begin, .end = middle};
    space->clusters[space->cluster_count++] = (Cluster){.begin = middle, .end = cluster->end};
    split(space, items, cluster->children, leaf_size);
    split(space, items, cluster->children + 1, leaf_size);
}

bool clusters_split(Space *space, const Surface *surface, uint32_t *order) {
    size_t count = surface->element_count;
    size_t leaf_size =
        min_size(MAX_LEAF_ELEMENTS, MAX_LEAF_UNKNOWNS / (size_t)space->kind.functions);
    size_t leaves = (count + leaf_size - 1) / leaf_size;
    Sortable *items = array_create(count, sizeof *items);
    space->clusters = array_create(2 * leaves, sizeof *space->clusters);
    space->leaves = array_create(leaves, sizeof *space->leaves);
    bool ok = items && space->clusters && space->leaves;
    if (ok) {
        for (size_t e = 0; e < count; e++) {
            Vec3 sum = {0};
            for (int c = 0; c < surface->corners; c++)
                sum = vec3_add(sum, surface->vertices[surface->elements[e][c]]);
            items[e] = (Sortable){{sum.x, sum.y, sum.z}, (uint32_t)e};
        }
        space->clusters[space->cluster_count++].end = count;
        split(space, items, 0, leaf_size);
        for (size_t e = 0; e < count; e++)
            order[e] = items[e].index;
    }
    free(items);
    return ok;
}

static bool list_leaf_unknowns(Space *space, Cluster *leaf) {
    size_t functions = (size_t)space->kind.functions, count = 0;
    size_t begin = leaf->begin * functions, end = leaf->end * functions;
    uint32_t *list = leaf->unknowns = array_create(end - begin, sizeof *list);
    if (!list)
        return false;
    for (size_t i = begin; i < end; i++) {
        size_t at = count;
        while (at > 0 && list[at - 1] > space->unknowns[i])
            at--;
        if (at > 0 && list[at - 1] == space->unknowns[i])
            continue;
        memmove(list + at + 1, list + at, (count++ - at) * sizeof *list);
        list[at] = space->unknowns[i];
    }
    for (size_t i = begin; i < end; i++)
        while (list[space->leaf_slots[i]] != space->unknowns[i])
            space->leaf_slots[i]++;
    leaf->unknown_count = count;
    return true;
}

static bool merge_unknowns(Cluster *parent, const Cluster *a, const Cluster *b) {
    parent->unknowns = array_create(a->unknown_count + b->unknown_count, sizeof(uint32_t));
    for (size_t i = 0, j = 0; parent->unknowns && (i < a->unknown_count || j < b->unknown_count);) {
        uint32_t from_a = i < a->unknown_count ? a->unknowns[i] : UINT32_MAX;
        uint32_t from_b = j < b->unknown_count ? b->unknowns[j] : UINT32_MAX;
        parent->unknowns[parent->unknown_count++] = from_a < from_b ? from_a : from_b;
        i += from_a <= from_b;
        j += from_b <= from_a;
    }
    return parent->unknowns != NULL;
}

static void measure(const Space *space, Cluster *cluster, Ball *ball) {
    const Element *elements = space->layout.elements;
    Box box = EMPTY_BOX;
    for (size_t e = cluster->begin; e < cluster->end; e++) {
        box = box_with(box, elements[e].ball.centre);
        cluster->area += elements[e].corners[0].jacobian;
    }
    *ball = (Ball){box_centre(box), 0};
    for (size_t e = cluster->begin; e < cluster->end; e++)
        for (int c = 0; c < 3; c++)
            ball->radius =
                max(ball->radius,
                    elements[e].bulge + vec3_distance(ball->centre, elements[e].corners[c].at));
}

bool clusters_describe(Space *space) {
    space->leaf_slots = array_create(space->element_count, (size_t)space->kind.functions);
    space->layout.balls = array_create(space->cluster_count, sizeof(Ball));
    if (!space->leaf_slots || !space->layout.balls)
        return false;
    for (size_t index = space->cluster_count; index-- > 0;) {
        Cluster *cluster = &space->clusters[index], *children = &space->clusters[cluster->children];
        if (!(cluster->children ? merge_unknowns(cluster, children, children + 1)
                                : list_leaf_unknowns(space, cluster)))
            return false;
        measure(space, cluster, &space->layout.balls[index]);
    }
    return true;
}

void cluster_slots(const Cluster *cluster, uint32_t *slots) {
    for (size_t i = 0; i < cluster->unknown_count; i++)
        slots[cluster->unknowns[i]] = (uint32_t)i;
}

void cluster_gather(const Cluster *cluster, Matrix vectors, Matrix rows) {
    for (size_t j = 0; j < rows.columns; j++) {
        const double *from = matrix_at(vectors, 0, j);
        double *to = matrix_at(rows, 0, j);
        for (size_t i = 0; i < rows.rows; i++)
            to[i] = from[cluster->unknowns[i]];
    }
}
