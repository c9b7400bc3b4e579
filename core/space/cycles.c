/* Eppstein's (2003) tree-cotree decomposition. The edges that the tree of elements does not cross
 * are joined into a forest on the vertices, with all rims taken as one vertex. Each edge that is
 * left over closes a path in the tree of elements into a cycle. */
#include "space/cycles.h"

#include "base/memory.h"
#include "base/sets.h"
#include "base/topology.h"

static bool add_crossing(Cycles *cycles, uint32_t side_in, uint32_t side_out) {
    if (!array_reserve(&cycles->crossings, &cycles->capacity, cycles->crossing_count + 1,
                       sizeof(Crossing)))
        return false;
    /* curl l_c enters through the side that ends at corner c, and leaves through the next. */
    bool forward = side_after(side_in) == side_out;
    cycles->crossings[cycles->crossing_count++] =
        (Crossing){side_in / 3, (uint32_t)cycles->count, (int)((forward ? side_out : side_in) % 3),
                   forward ? 1 : -1};
    return true;
}

/* The current enters through `in`, climbs the tree, descends it, and leaves through in's twin. */
static bool add_cycle(const Manifold *manifold, uint32_t in, Cycles *cycles) {
    uint32_t out = manifold->twins[in];
    bool ok = true;
    while (ok && in / 3 != out / 3) {
        bool climbs = manifold->depths[in / 3] >= manifold->depths[out / 3];
        uint32_t *end = climbs ? &in : &out, up = manifold->sides_to_parent[*end / 3];
        ok = climbs ? add_crossing(cycles, in, up) : add_crossing(cycles, up, out);
        *end = manifold->twins[up];
    }
    ok = ok && add_crossing(cycles, in, out);
    cycles->count++;
    return ok;
}

static int compare_crossings(const void *left, const void *right) {
    const Crossing *a = left, *b = right;
    return a->element != b->element ? (a->element > b->element) - (a->element < b->element)
                                    : (a->cycle > b->cycle) - (a->cycle < b->cycle);
}

bool cycles_find(const Manifold *manifold, Cycles *cycles) {
    uint32_t count = 3 * (uint32_t)manifold->mesh.element_count, rim = count;
    uint32_t *forest = sets_create((size_t)count + 1);
    bool ok = forest != NULL;
    *cycles = (Cycles){0};
    for (uint32_t fan = 0; ok && fan < count; fan++)
        if (manifold->is_on_rim[fan])
            sets_join(forest, fan, rim);
    for (uint32_t side = 0; ok && side < count; side++) {
        uint32_t twin = manifold->twins[side];
        if (twin == NO_INDEX || twin < side || manifold_side_is_in_tree(manifold, side))
            continue;
        uint32_t from = manifold->fans[side], to = manifold->fans[twin];
        if (sets_find(forest, from) == sets_find(forest, to))
            ok = add_cycle(manifold, side, cycles);
        sets_join(forest, from, to);
    }
    free(forest);
    if (ok && cycles->crossings)
        qsort(cycles->crossings, cycles->crossing_count, sizeof(Crossing), compare_crossings);
    return ok;
}
