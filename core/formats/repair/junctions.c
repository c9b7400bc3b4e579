/* Mends T-junctions: where vertices of open edges lie along another open edge, that edge's
 * triangle is cut into a fan through them. */
#include "base/box_tree.h"
#include "base/memory.h"
#include "formats/repair/draft.h"

/* How far from the edge a vertex may lie: relative to the model, and to the triangle's height and
 * the edge's length, which protects the two rims of a narrow ribbon. */
static const double MODEL_SHARE = 2e-6, TRIANGLE_SHARE = 0.01;

enum { LEAF_SIZE = 8 };

typedef struct Stop {
    double along; /* from 0 to 1 */
    uint32_t vertex;
} Stop;

typedef struct Mender {
    Draft *draft;
    uint32_t *rim_vertices;
    BoxTree tree; /* of the rim vertices */
    uint32_t *found;
    size_t steps;
    Stop *stops;
    size_t stop_count, stop_capacity, mended;
} Mender;

static int compare_stops(const void *left, const void *right) {
    const Stop *a = left, *b = right;
    return (a->along > b->along) - (a->along < b->along);
}

static bool find_stops(Mender *mender, size_t half_edge) {
    const Draft *draft = mender->draft;
    size_t next = side_after(half_edge);
    Vec3 from = draft_corner(draft, half_edge), to = draft_corner(draft, next);
    Vec3 edge = vec3_sub(to, from);
    double length = vec3_norm(edge),
           height = vec3_norm(draft_normal(draft, half_edge / 3)) / length;
    double tolerance =
        fmin(fmax(MODEL_SHARE * draft->size, draft->noise), TRIANGLE_SHARE * fmin(height, length));
    Box near = box_widened(box_with(box_at(from), to), tolerance);
    size_t count = box_tree_find(&mender->tree, near, mender->found, &mender->steps);
    mender->stop_count = 0;
    for (size_t i = 0; i < count; i++) {
        Stop stop = {0, mender->rim_vertices[mender->found[i]]};
        Vec3 offset = vec3_sub(draft->vertices[stop.vertex], from);
        stop.along = vec3_dot(offset, edge) / (length * length);
        if (min(stop.along, 1 - stop.along) * length <= max(tolerance, draft->resolution) ||
            vec3_norm(vec3_step(offset, -stop.along, edge)) > tolerance)
            continue;
        if (!array_reserve(&mender->stops, &mender->stop_capacity, mender->stop_count + 1,
                           sizeof stop))
            return false;
        mender->stops[mender->stop_count++] = stop;
    }
    if (mender->stop_count > 1)
        qsort(mender->stops, mender->stop_count, sizeof(Stop), compare_stops);
    return true;
}

static bool split_triangle(Mender *mender, size_t half_edge) {
    Draft *draft = mender->draft;
    size_t next = side_after(half_edge);
    uint32_t end = draft->corners[next], apex = draft->corners[side_after(next)];
    draft->corners[next] = mender->stops[0].vertex;
    mender->mended += mender->stop_count;
    for (size_t i = 0; i < mender->stop_count; i++) {
        uint32_t to = i + 1 < mender->stop_count ? mender->stops[i + 1].vertex : end;
        if (!draft_add_triangle(draft, mender->stops[i].vertex, to, apex))
            return false;
    }
    return true;
}

/* Splits each triangle along one edge at most, since that outdates its links. */
static bool mend_once(Mender *mender, size_t rim_count) {
    Draft *draft = mender->draft;
    /* Only in a heap of overlapping edges does a vertex lie on more than a few. */
    size_t most = 4 * rim_count, budget = box_tree_budget(rim_count);
    for (size_t h = 0, count = 3 * draft->triangle_count;
         h < count && mender->mended < most && mender->steps < budget; h++) {
        if (draft->ring[h] != h ||
            draft_bend(draft, draft->corners[h], draft->corners[side_after(h)]))
            continue;
        if (!find_stops(mender, h) || (mender->stop_count && !split_triangle(mender, h)))
            return false;
        if (mender->stop_count)
            h += 2 - h % 3;
    }
    return true;
}

static size_t list_rim_vertices(const Draft *draft, bool *on_rim, uint32_t *vertices) {
    size_t count = 0;
    for (size_t h = 0; h < 3 * draft->triangle_count; h++)
        if (draft->ring[h] == h)
            on_rim[draft->corners[h]] = on_rim[draft->corners[side_after(h)]] = true;
    for (uint32_t v = 0; v < draft->vertex_count; v++)
        if (on_rim[v])
            vertices[count++] = v;
    return count;
}

static Box rim_vertex_box(const void *context, size_t item) {
    const Mender *mender = context;
    return box_at(mender->draft->vertices[mender->rim_vertices[item]]);
}

bool mend_junctions(Draft *draft) {
    Mender mender = {.draft = draft,
                     .rim_vertices = array_create(draft->vertex_count, sizeof(uint32_t))};
    bool *on_rim = array_create(draft->vertex_count, sizeof *on_rim);
    bool ok = on_rim && mender.rim_vertices;
    size_t count = ok ? list_rim_vertices(draft, on_rim, mender.rim_vertices) : 0;
    mender.found = array_create(count, sizeof *mender.found);
    ok = ok && mender.found &&
         box_tree_build((BoxItems){&mender, rim_vertex_box, count}, LEAF_SIZE, &mender.tree);
    for (int round = 0; ok && round < 3; round++) {
        size_t known = mender.mended;
        ok = mend_once(&mender, count);
        if (mender.mended == known)
            break;
        ok = ok && draft_link(draft);
    }
    box_tree_release(&mender.tree);
    free(mender.found);
    free(mender.rim_vertices);
    free(mender.stops);
    free(on_rim);
    note_count(&draft->repairs, "Mended", mender.mended, "T-junction|T-junctions", ".");
    return ok;
}
