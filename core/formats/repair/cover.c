/* Finds where the surface covers itself.
 *
 * The single-layer matrix is singular exactly when a combination of the vertices' hat functions
 * adds up to no charge anywhere. On any piece of a triangle that no other triangle covers, that
 * forces the coefficients of its three corners to zero. So a singular matrix needs a buried vertex,
 * one whose triangles are all covered. Surfaces that merely cross do no such harm. */
#include "base/box_tree.h"
#include "base/memory.h"
#include "formats/repair/draft.h"

/* Sheets closer than this share of the model count as one. */
static const double MODEL_SHARE = 1e-9;
static const double PARALLEL_COSINE = 0.999;

enum { LEAF_SIZE = 8 };

typedef struct Cover {
    const Draft *draft;
    double tolerance;
    BoxTree tree; /* of the triangles */
    uint32_t *found;
    size_t steps, budget;
} Cover;

/* A point on a triangle. */
typedef struct Probe {
    Vec3 point;
    uint32_t triangle;
    bool is_covered;
} Probe;

static bool lies_on(const Cover *cover, const Probe *probe, size_t triangle) {
    const Draft *draft = cover->draft;
    Vec3 point = probe->point;
    Vec3 normal = draft_normal(draft, triangle);
    double length = vec3_norm(normal);
    double height = vec3_dot(normal, vec3_sub(point, draft_corner(draft, 3 * triangle)));
    if (fabs(height) > cover->tolerance * length)
        return false;
    Vec3 direction = draft_normal(draft, probe->triangle);
    if (fabs(vec3_dot(normal, direction)) < PARALLEL_COSINE * length * vec3_norm(direction))
        return false;
    for (size_t h = 3 * triangle; h < 3 * triangle + 3; h++) {
        Vec3 from = draft_corner(draft, h);
        Vec3 edge = vec3_sub(draft_corner(draft, side_after(h)), from);
        if (vec3_dot(normal, vec3_cross(edge, vec3_sub(point, from))) < -1e-9 * length * length)
            return false;
    }
    return true;
}

static inline Box triangle_box(const void *draft, size_t triangle) {
    Box box = box_at(draft_corner(draft, 3 * triangle));
    box = box_with(box, draft_corner(draft, 3 * triangle + 1));
    return box_with(box, draft_corner(draft, 3 * triangle + 2));
}

/* The probes lie close together, so one search of the tree serves them all. Once the budget is
 * spent, none is found covered. */
static void test_probes(Cover *cover, Probe *probes, size_t count) {
    if (cover->steps >= cover->budget)
        return;
    Box all = EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        all = box_with(all, probes[i].point);
    size_t found = box_tree_find(&cover->tree, box_widened(all, cover->tolerance), cover->found,
                                 &cover->steps);
    for (size_t i = 0; i < found; i++) {
        uint32_t other = cover->found[i];
        Box near = box_widened(triangle_box(cover->draft, other), cover->tolerance);
        if (!boxes_meet(near, all))
            continue;
        cover->steps += count;
        for (Probe *probe = probes; probe < probes + count; probe++)
            if (boxes_meet(near, box_at(probe->point)) & (other != probe->triangle))
                probe->is_covered = probe->is_covered || lies_on(cover, probe, other);
    }
}

static Vec3 centroid(const Draft *draft, size_t triangle) {
    Vec3 middle =
        vec3_lerp(draft_corner(draft, 3 * triangle), draft_corner(draft, 3 * triangle + 1), 0.5);
    return vec3_lerp(middle, draft_corner(draft, 3 * triangle + 2), 1.0 / 3);
}

/* Given that its centroid is covered: whether points near its corners are too. */
static bool is_wholly_covered(Cover *cover, const Probe *centre) {
    for (size_t c = 0; c < 3; c++) {
        Vec3 corner = draft_corner(cover->draft, 3 * (size_t)centre->triangle + c);
        Probe probe = {vec3_lerp(centre->point, corner, 0.9), centre->triangle, false};
        test_probes(cover, &probe, 1);
        if (!probe.is_covered)
            return false;
    }
    return true;
}

typedef struct Overlaps {
    size_t count;
    uint32_t first;   /* in the order of the file */
    bool *is_exposed; /* for each vertex */
} Overlaps;

static void classify_leaf(Cover *cover, const BoxNode *leaf, Overlaps *overlaps) {
    Probe centres[LEAF_SIZE];
    const uint32_t count = leaf->count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t triangle = cover->tree.order[leaf->first + i];
        centres[i] = (Probe){centroid(cover->draft, triangle), triangle, false};
    }
    test_probes(cover, centres, count);
    for (const Probe *centre = centres; centre < centres + count; centre++) {
        overlaps->count += centre->is_covered;
        if (centre->is_covered && centre->triangle < overlaps->first)
            overlaps->first = centre->triangle;
        if (!centre->is_covered || !is_wholly_covered(cover, centre))
            for (size_t c = 0; c < 3; c++)
                overlaps->is_exposed[cover->draft->corners[3 * (size_t)centre->triangle + c]] =
                    true;
    }
}

static void note_overlaps(Draft *draft, const Overlaps *overlaps) {
    for (size_t h = 0; h < 3 * draft->triangle_count; h++) {
        if (!overlaps->is_exposed[draft->corners[h]] && !draft->buried_vertex_count++)
            draft->buried_vertex = draft_corner(draft, h);
        overlaps->is_exposed[draft->corners[h]] = true; /* so that it counts once */
    }
    note_place(&draft->warnings, "The surface covers itself in", overlaps->count,
               "triangle|triangles", centroid(draft, overlaps->first));
}

bool find_covered(Draft *draft) {
    size_t count = draft->triangle_count;
    Cover cover = {.draft = draft,
                   .tolerance = fmax(MODEL_SHARE * draft->size, draft->noise),
                   .found = array_create(count, sizeof(uint32_t)),
                   .budget = box_tree_budget(count)};
    Overlaps overlaps = {0, NO_INDEX, array_create(draft->vertex_count, sizeof(bool))};
    bool ok = cover.found && overlaps.is_exposed &&
              box_tree_build((BoxItems){draft, triangle_box, count}, LEAF_SIZE, &cover.tree);
    for (size_t i = 0; ok && i < cover.tree.node_count; i++)
        if (cover.tree.nodes[i].count)
            classify_leaf(&cover, &cover.tree.nodes[i], &overlaps);
    if (overlaps.count)
        note_overlaps(draft, &overlaps);
    if (cover.steps >= cover.budget)
        texts_add(&draft->warnings,
                  "The triangles are too long and thin to search all of them for overlaps.");
    box_tree_release(&cover.tree);
    free(cover.found);
    free(overlaps.is_exposed);
    return ok;
}
