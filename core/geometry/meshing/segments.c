#include "geometry/meshing/segments.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing/rules.h"

static Vec3 span_of(const Surface *outline, size_t element) {
    const uint32_t *ends = outline->elements[element];
    return vec3_sub(outline->vertices[ends[1]], outline->vertices[ends[0]]);
}

/* Keeps the first share of a segment in its place, and appends the rest. */
static void cut(Surface *outline, size_t element, double share) {
    uint32_t end = outline->elements[element][1];
    uint32_t middle = surface_add_vertex(outline, surface_point(outline, element, share, 0));
    Chart rest = {0};
    if (outline->charts) {
        Vec3 *corners = outline->charts[element].corners;
        rest = outline->charts[element];
        rest.corners[0] = corners[1] = corners[2] = vec3_lerp(corners[0], corners[1], share);
    }
    outline->elements[element][1] = middle;
    surface_add_element(outline, middle, end, 0, outline->charts ? &rest : NULL);
}

static bool has_room(const Surface *outline, size_t max_elements) {
    return !outline->failed && outline->element_count <= max_elements;
}

void segments_divide(Surface *outline, double size, int fewest, size_t max_elements) {
    for (size_t e = 0, sides = outline->element_count; e < sides; e++) {
        double parts = clamp(ceil(vec3_norm(span_of(outline, e)) / size - 0.1), fewest, UINT32_MAX);
        for (size_t left = (size_t)parts; left > 1 && has_room(outline, max_elements); left--)
            cut(outline, e, 1 - 1.0 / (double)left);
    }
}

static bool is_fine(const Surface *outline, size_t element, const MeshDemand *demand) {
    for (int i = 0; i < 3; i++)
        if (vec3_norm(span_of(outline, element)) >
            CLEARLY * demand->size(demand->context, surface_point(outline, element, 0.5 * i, 0)))
            return false;
    return true;
}

void segments_refine(Surface *outline, const MeshDemand *demand, size_t max_elements) {
    for (size_t e = 0; e < outline->element_count; e++)
        while (has_room(outline, max_elements) && !is_fine(outline, e, demand))
            cut(outline, e, 0.5);
}

/* The layers, as shares of a segment's length, at a corner that `spans` enter and leave. Segments
 * are cheap, so every corner that is singular at all gets them. */
static Grading corner_grading(Surface *outline, const MeshDemand *demand, size_t vertex,
                              const Vec3 spans[2], double length) {
    double bend = copysign(vec3_angle(spans[0], spans[1]), vec3_cross(spans[0], spans[1]).z);
    if (fabs(bend) <= NO_BEND || bend <= -M_PI / 2 + NO_BEND)
        return (Grading){0};
    outline->has_graded_edges = true;
    double exponent = min(M_PI / (M_PI + fabs(bend)), 0.97);
    return grading_for(demand->layer(demand->context, outline->vertices[vertex], exponent) / length,
                       1, ratio_for(demand, exponent));
}

void segments_cut_layers(Surface *outline, const MeshDemand *demand) {
    size_t count = outline->element_count;
    Vec3(*spans)[2] = array_create(outline->vertex_count, sizeof *spans);
    outline->failed |= !spans;
    for (size_t e = 0; spans && e < count; e++)
        spans[outline->elements[e][1]][0] = spans[outline->elements[e][0]][1] = span_of(outline, e);
    for (size_t e = 0; spans && e < count && !outline->failed; e++) {
        Grading ends[2];
        for (int i = 0; i < 2; i++) {
            uint32_t vertex = outline->elements[e][i];
            ends[i] = corner_grading(outline, demand, vertex, spans[vertex],
                                     vec3_norm(span_of(outline, e)));
        }
        double kept = 1;
        for (int k = 0, cuts = ends[0].count + ends[1].count; k < cuts; k++) {
            double place = k < ends[1].count ? 1 - grading_cut(ends[1], k)
                                             : grading_cut(ends[0], cuts - 1 - k);
            cut(outline, e, place / kept);
            kept = place;
        }
    }
    free(spans);
}
