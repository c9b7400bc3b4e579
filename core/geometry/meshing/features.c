/* Where the field fills an angle a around an edge, the density grows like distance^(pi / a - 1). */
#include "geometry/meshing/features.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/topology.h"
#include "geometry/meshing/split.h"

/* In radians. A bend below the first is none; one above the second gets layers; and in a hollow
 * deeper than the third the density vanishes fast enough for a polynomial. */
static const double NO_BEND = 2e-3, SHARP_BEND = 0.5, DEEP_HOLLOW = 1.2;

/* A vertex whose angles fall this far short of a full turn is a tip, even with blunt edges. */
static const double TIP_DEFECT = 1.5;

static double angle_between(Vec3 a, Vec3 b) {
    return atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
}

/* Returns the exponent if the bend is sharp, else 0. Positive bends are convex. */
static double judge_bend(Surface *surface, double bend) {
    surface->has_graded_edges |= bend > SHARP_BEND;
    surface->has_plain_creases |= fabs(bend) > NO_BEND && bend > -DEEP_HOLLOW && bend <= SHARP_BEND;
    return bend > SHARP_BEND ? M_PI / (M_PI + bend) : 0;
}

static void sharpen(Feature *feature, double exponent) {
    feature->exponent = feature->exponent > 0 ? smaller(feature->exponent, exponent) : exponent;
}

/* At the middle of a side: its direction, and the direction into its triangle at right angles. */
static Vec3 inward_of(const Surface *surface, size_t side, Vec3 *along) {
    int c = (int)(side % 3);
    Vec3 middle = vec3_lerp(corner_place(c), corner_place(c + 1), 0.5);
    Vec3 into = surface_tangent(surface, side / 3, middle, corner_place(c + 2));
    *along = vec3_unit(surface_tangent(surface, side / 3, middle, corner_place(c + 1)));
    return vec3_unit(vec3_step(into, -vec3_dot(into, *along), *along));
}

/* The field is on both sides of a sheet, so every crease of one is convex. Where three or more
 * faces meet there may be a convex side too, but a blunt one. */
static double bend_at(const Surface *surface, const uint32_t *rings, size_t side) {
    size_t twin = rings[side];
    if (twin == side)
        return M_PI;
    if (rings[twin] != side)
        return SHARP_BEND;
    Vec3 along, unused, own = inward_of(surface, side, &along),
                        other = inward_of(surface, twin, &unused);
    double bend = M_PI - angle_between(own, other);
    return surface->closed && vec3_dot(vec3_cross(along, own), other) > 0 ? -bend : bend;
}

static void mark_edge(const Surface *surface, size_t side, double exponent, Features *features) {
    const uint32_t *corners = surface->elements[side / 3];
    const int ends[2] = {(int)(side % 3), (int)(side_after(side) % 3)};
    *table_entry(&features->sharp_edges, edge_key(corners[ends[0]], corners[ends[1]])) = 1;
    for (int end = 0; end < 2; end++) {
        Feature *feature = &features->vertices[corners[ends[end]]];
        sharpen(feature, exponent);
        if (feature->ray_count < MAX_RAYS)
            feature->rays[feature->ray_count++] = vec3_unit(surface_tangent(
                surface, side / 3, corner_place(ends[end]), corner_place(ends[!end])));
    }
}

static bool find_on_triangles(Surface *surface, Features *features) {
    uint32_t *rings = topology_rings((const uint32_t *)surface->elements, surface->element_count);
    double *angles = array_create(surface->vertex_count, sizeof *angles);
    bool ok = rings && angles;
    for (size_t side = 0; ok && side < 3 * surface->element_count; side++) {
        int c = (int)(side % 3);
        Vec3 at = corner_place(c);
        angles[surface->elements[side / 3][c]] +=
            angle_between(surface_tangent(surface, side / 3, at, corner_place(c + 1)),
                          surface_tangent(surface, side / 3, at, corner_place(c + 2)));
        double exponent =
            rings[side] >= side ? judge_bend(surface, bend_at(surface, rings, side)) : 0;
        if (exponent > 0)
            mark_edge(surface, side, exponent, features);
    }
    for (size_t v = 0; ok && v < surface->vertex_count; v++) {
        Feature *feature = &features->vertices[v];
        bool straight = feature->ray_count == 2 &&
                        angle_between(feature->rays[0], feature->rays[1]) > M_PI - SHARP_BEND;
        /* A saddle, such as the corner of a hole, lies in shadow. */
        feature->corner =
            feature->ray_count
                ? !straight &&
                      angles[v] < (surface->closed || feature->exponent > 0.5 ? 1.99 * M_PI : M_PI)
                : angles[v] < 2 * M_PI - TIP_DEFECT;
        if (feature->corner)
            sharpen(feature, judge_bend(surface, M_PI / 2));
    }
    free(rings);
    free(angles);
    return ok;
}

/* Outlines run anticlockwise, so a turn to the left is convex. */
static void find_on_segments(Surface *surface, Features *features) {
    for (size_t e = 0; !surface->charts && e < surface->element_count; e++) {
        const uint32_t *ends = surface->elements[e];
        features->vertices[ends[0]].rays[1] = features->vertices[ends[1]].rays[0] =
            vec3_sub(surface->vertices[ends[1]], surface->vertices[ends[0]]);
    }
    for (size_t v = 0; !surface->charts && v < surface->vertex_count; v++) {
        Feature *feature = &features->vertices[v];
        double bend = copysign(angle_between(feature->rays[0], feature->rays[1]),
                               vec3_cross(feature->rays[0], feature->rays[1]).z);
        /* Segments are cheap, so every corner that is singular at all gets its layers. */
        if (fabs(bend) > NO_BEND && bend > -M_PI / 2 + NO_BEND) {
            feature->exponent = smaller(M_PI / (M_PI + fabs(bend)), 0.97);
            surface->has_graded_edges = true;
        }
    }
}

Features features_find(Surface *surface) {
    Features features = {
        array_create(surface->vertex_count, sizeof(Feature)), surface->vertex_count, {0}};
    surface->failed |= !features.vertices;
    if (!surface->failed && surface->corners == 2)
        find_on_segments(surface, &features);
    else if (!surface->failed)
        surface->failed = !find_on_triangles(surface, &features) || features.sharp_edges.failed;
    return features;
}

void features_destroy(Features *features) {
    free(features->vertices);
    table_destroy(&features->sharp_edges);
}
