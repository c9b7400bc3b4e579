/* Longest-edge bisection with Delaunay flips (Rivara's LEPP-Delaunay method). To refine a triangle,
 * walk to ever longer edges and split the last: that keeps the mesh conforming and its angles
 * bounded. Thin faces are cut across into right-angled slivers, never into well-shaped crumbs. */
#include <stdlib.h>

#include "base/numbers.h"
#include "geometry/meshing/edit.h"
#include "geometry/meshing/passes.h"
#include "geometry/meshing/rules.h"

/* In radians: the most that the normal of a second-order triangle may turn along an edge. */
static const double GREATEST_TURN = 1.0;
/* A new vertex may not see a seam under more than this angle: the seam is split instead. */
static const double WIDEST_VIEW = 2.1;
/* Angles above these are mended: those that face an edge within a face, and a seam. */
static const double WIDEST_ANGLE = 2.25, WIDEST_ANGLE_AT_SEAM = 2.6;
enum { CURVATURE_PASSES = 2 };

static double side_length(const Sketch *sketch, uint32_t side) {
    return vec3_distance(sketch_point(sketch, side, 0), sketch_point(sketch, side, 1));
}

static uint32_t longest_side(const Sketch *sketch, uint32_t triangle) {
    uint32_t longest = 3 * triangle;
    for (uint32_t side = longest + 1; side < 3 * triangle + 3; side++)
        if (side_length(sketch, side) > CLEARLY * side_length(sketch, longest))
            longest = side;
    return longest;
}

static uint32_t terminal_side(const Sketch *sketch, uint32_t triangle) {
    uint32_t side = longest_side(sketch, triangle);
    for (uint32_t last = NO_INDEX; side != last;) {
        last = side;
        EdgeSides edge = sketch_edge_of(sketch, side);
        for (int i = 0; i < edge.count; i++) {
            uint32_t other = longest_side(sketch, edge.sides[i] / 3);
            if (side_length(sketch, other) > CLEARLY * side_length(sketch, side))
                side = other;
        }
    }
    return side;
}

static void split_side(Sketch *sketch, uint32_t side, double fraction) {
    sketch_split(sketch, sketch_spot(sketch, side, 0).vertex, sketch_spot(sketch, side, 1).vertex,
                 fraction);
}

/* The side itself, or a seam that its midpoint would crowd. */
static uint32_t side_or_crowded_seam(const Sketch *sketch, uint32_t side) {
    uint32_t twin = sketch_twin_in_face(sketch, side);
    if (twin == NO_INDEX)
        return side;
    Vec3 middle = vec3_lerp(sketch_spot(sketch, side, 0).at, sketch_spot(sketch, side, 1).at, 0.5);
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t other = corner_ahead(i < 2 ? side : twin, 1 + i % 2);
        if (sketch_twin_in_face(sketch, other) == NO_INDEX &&
            vec3_angle(vec3_sub(sketch_spot(sketch, other, 0).at, middle),
                       vec3_sub(sketch_spot(sketch, other, 1).at, middle)) > WIDEST_VIEW)
            return other;
    }
    return side;
}

static void bisect_toward(Sketch *sketch, uint32_t triangle) {
    split_side(sketch, side_or_crowded_seam(sketch, terminal_side(sketch, triangle)), 0.5);
}

static bool is_fine(const Sketch *sketch, uint32_t triangle, const MeshDemand *demand) {
    static const double SAMPLES[][2] = {{1.0 / 3, 1.0 / 3}, {0, 0},   {1, 0},    {0, 1},
                                        {0.5, 0},           {0, 0.5}, {0.5, 0.5}};
    const SketchTriangle *t = &sketch->triangles[triangle];
    double length = side_length(sketch, longest_side(sketch, triangle));
    for (size_t i = 0; i < sizeof SAMPLES / sizeof *SAMPLES; i++) {
        Vec3 at = vec3_step(vec3_lerp(t->spots[0].at, t->spots[1].at, SAMPLES[i][0]), SAMPLES[i][1],
                            sketch_toward(sketch, 3 * triangle, 2));
        if (length > CLEARLY * demand->size(demand->context, sketch_map(sketch, t->chart, at)))
            return false;
    }
    return true;
}

static void meet_demand(Sketch *sketch, const MeshDemand *demand) {
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t t = 0, end = (uint32_t)sketch->slot_count; t < end && !sketch->status; t++) {
            SketchTriangle *triangle = &sketch->triangles[t];
            if (!triangle->alive || triangle->settled)
                continue;
            triangle->settled = is_fine(sketch, t, demand);
            if (!triangle->settled) {
                bisect_toward(sketch, t);
                changed = true;
            }
        }
    }
}

/* Takes one step against an angle above the limit that holds for it, if the triangle has one. */
static bool mend_angle(Sketch *sketch, uint32_t triangle, double in_face, double at_seam) {
    uint32_t side = longest_side(sketch, triangle), apex = corner_ahead(side, 2);
    double angle = vec3_angle(sketch_toward(sketch, apex, 1), sketch_toward(sketch, apex, 2));
    if (angle <= min(in_face, at_seam))
        return false;
    bool on_seam = sketch_twin_in_face(sketch, side) == NO_INDEX;
    if (angle <= (on_seam ? at_seam : in_face))
        return false;
    Vec3 along = sketch_toward(sketch, side, 1);
    if (on_seam)
        split_side(sketch, side,
                   vec3_dot(sketch_toward(sketch, side, 2), along) / vec3_dot(along, along));
    else
        bisect_toward(sketch, triangle);
    return true;
}

/* Mending one angle can make another, so the mesh may only double by it. */
void sketch_mend_angles(Sketch *sketch, double in_face, double at_seam) {
    size_t most = 2 * sketch->triangle_count + 200;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t t = 0; t < sketch->slot_count && !sketch->status; t++)
            if (sketch->triangles[t].alive && sketch->triangle_count < most)
                changed |= mend_angle(sketch, t, in_face, at_seam);
    }
}

static Vec3 normal_at(const Sketch *sketch, uint32_t corner) {
    Vec3 at = sketch_spot(sketch, corner, 0).at;
    return vec3_cross(sketch_push(sketch, corner / 3, at, sketch_toward(sketch, corner, 1)),
                      sketch_push(sketch, corner / 3, at, sketch_toward(sketch, corner, 2)));
}

/* The atlases follow the curvature already. The sweeps are counted, since a file's triangle may
 * have a point where its normal jumps. */
static void follow_curvature(Sketch *sketch) {
    for (int pass = 0; sketch->model->quadratics && pass < CURVATURE_PASSES; pass++)
        for (uint32_t side = 0, end = 3 * (uint32_t)sketch->slot_count;
             side < end && !sketch->status; side++)
            if (sketch->triangles[side / 3].alive &&
                vec3_angle(normal_at(sketch, side), normal_at(sketch, corner_ahead(side, 1))) >
                    GREATEST_TURN)
                split_side(sketch, side, 0.5);
}

void sketch_refine(Sketch *sketch, const MeshDemand *demand) {
    follow_curvature(sketch);
    meet_demand(sketch, demand);
    sketch_mend_angles(sketch, WIDEST_ANGLE, WIDEST_ANGLE_AT_SEAM);
    meet_demand(sketch, demand);
}
