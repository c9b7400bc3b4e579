/* Finds where the surface covers itself.
 *
 * The single-layer matrix is singular exactly when a combination of the vertices' hat functions
 * adds up to no charge anywhere. On any piece of a triangle that no other triangle covers, that
 * forces the coefficients of its three corners to zero. So a singular matrix needs a buried vertex,
 * one whose triangles are all covered. Surfaces that merely cross do no such harm. */

#include "base/memory.h"
#include "formats/repair/bounds_tree.h"
#include "formats/repair/draft.h"

/* Sheets closer than this share of the model count as one. */
static const double MODEL_SHARE = 1e-9;
static const double PARALLEL_COSINE = 0.999;

typedef struct Cover {
    const Draft *draft;
    BoundsTree tree;
    double tolerance;
} Cover;

static bool lies_on(const Cover *cover, Vec3 point, Vec3 direction, size_t triangle) {
    const Draft *draft = cover->draft;
    Vec3 normal = draft_normal(draft, triangle);
    double length = vec3_norm(normal);
    double height = vec3_dot(normal, vec3_sub(point, draft_corner(draft, 3 * triangle)));
    if (fabs(height) > cover->tolerance * length ||
        fabs(vec3_dot(normal, direction)) < PARALLEL_COSINE * length * vec3_norm(direction))
        return false;
    for (size_t h = 3 * triangle; h < 3 * triangle + 3; h++) {
        Vec3 from = draft_corner(draft, h);
        Vec3 edge = vec3_sub(draft_corner(draft, side_after(h)), from);
        if (vec3_dot(normal, vec3_cross(edge, vec3_sub(point, from))) < -1e-9 * length * length)
            return false;
    }
    return true;
}

static bool is_point_covered(Cover *cover, size_t triangle, Vec3 point) {
    BoundsSearch search = {.box = bounds_around(point, cover->tolerance)};
    Vec3 normal = draft_normal(cover->draft, triangle);
    for (uint32_t other; bounds_tree_next(&cover->tree, &search, &other);)
        if (other != triangle && lies_on(cover, point, normal, other))
            return true;
    return false;
}

static Vec3 centroid(const Draft *draft, size_t triangle) {
    Vec3 middle =
        vec3_lerp(draft_corner(draft, 3 * triangle), draft_corner(draft, 3 * triangle + 1), 0.5);
    return vec3_lerp(middle, draft_corner(draft, 3 * triangle + 2), 1.0 / 3);
}

/* Given that its centroid is covered: whether points near its corners are too. */
static bool is_wholly_covered(Cover *cover, size_t triangle, Vec3 centre) {
    for (size_t h = 3 * triangle; h < 3 * triangle + 3; h++)
        if (!is_point_covered(cover, triangle,
                              vec3_lerp(centre, draft_corner(cover->draft, h), 0.9)))
            return false;
    return true;
}

static void classify(Draft *draft, Cover *cover, bool *is_exposed) {
    size_t overlapping = 0;
    Vec3 place = {0, 0, 0};
    for (size_t t = 0; t < draft->triangle_count; t++) {
        Vec3 centre = centroid(draft, t);
        bool overlaps = is_point_covered(cover, t, centre);
        if (overlaps && !overlapping++)
            place = centre;
        if (!overlaps || !is_wholly_covered(cover, t, centre))
            for (size_t h = 3 * t; h < 3 * t + 3; h++)
                is_exposed[draft->corners[h]] = true;
    }
    for (size_t h = 0; overlapping && h < 3 * draft->triangle_count; h++) {
        if (!is_exposed[draft->corners[h]] && !draft->buried_vertex_count++)
            draft->buried_vertex = draft_corner(draft, h);
        is_exposed[draft->corners[h]] = true; /* so that it counts once */
    }
    note_place(&draft->warnings, "The surface covers itself in", overlapping, "triangle|triangles",
               place);
    if (!cover->tree.budget)
        texts_add(&draft->warnings,
                  "The triangles are too long and thin to search all of them for overlaps.");
}

bool find_covered(Draft *draft) {
    Cover cover = {.draft = draft, .tolerance = fmax(MODEL_SHARE * draft->size, draft->noise)};
    Bounds *boxes = array_create(draft->triangle_count, sizeof *boxes);
    bool *is_exposed = array_create(draft->vertex_count, sizeof *is_exposed);
    for (size_t t = 0; boxes && t < draft->triangle_count; t++) {
        boxes[t] = bounds_empty();
        for (size_t h = 3 * t; h < 3 * t + 3; h++)
            bounds_include(&boxes[t], bounds_around(draft_corner(draft, h), 0));
    }
    bool ok = boxes && is_exposed && bounds_tree_build(&cover.tree, boxes, draft->triangle_count);
    if (ok)
        classify(draft, &cover, is_exposed);
    bounds_tree_release(&cover.tree);
    free(boxes);
    free(is_exposed);
    return ok;
}
