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

static double side_length(const EditableMesh *mesh, uint32_t side) {
    return vec3_distance(editable_point(mesh, side, 0), editable_point(mesh, side, 1));
}

static uint32_t longest_side(const EditableMesh *mesh, uint32_t triangle) {
    uint32_t longest = 3 * triangle;
    for (uint32_t side = longest + 1; side < 3 * triangle + 3; side++)
        if (side_length(mesh, side) > CLEARLY * side_length(mesh, longest))
            longest = side;
    return longest;
}

static uint32_t terminal_side(const EditableMesh *mesh, uint32_t triangle) {
    uint32_t side = longest_side(mesh, triangle);
    for (uint32_t last = NO_INDEX; side != last;) {
        last = side;
        EdgeSides edge = editable_edge_of(mesh, side);
        for (int i = 0; i < edge.count; i++) {
            uint32_t other = longest_side(mesh, edge.sides[i] / 3);
            if (side_length(mesh, other) > CLEARLY * side_length(mesh, side))
                side = other;
        }
    }
    return side;
}

static void split_side(EditableMesh *mesh, uint32_t side, double fraction) {
    editable_split(mesh, editable_corner(mesh, side, 0).vertex,
                   editable_corner(mesh, side, 1).vertex, fraction);
}

/* The side itself, or a seam that its midpoint would crowd. */
static uint32_t side_or_crowded_seam(const EditableMesh *mesh, uint32_t side) {
    uint32_t twin = editable_twin_in_face(mesh, side);
    if (twin == NO_INDEX)
        return side;
    Vec3 middle =
        vec3_lerp(editable_corner(mesh, side, 0).at, editable_corner(mesh, side, 1).at, 0.5);
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t other = corner_ahead(i < 2 ? side : twin, 1 + i % 2);
        if (editable_twin_in_face(mesh, other) == NO_INDEX &&
            vec3_angle(vec3_sub(editable_corner(mesh, other, 0).at, middle),
                       vec3_sub(editable_corner(mesh, other, 1).at, middle)) > WIDEST_VIEW)
            return other;
    }
    return side;
}

static void bisect_toward(EditableMesh *mesh, uint32_t triangle) {
    split_side(mesh, side_or_crowded_seam(mesh, terminal_side(mesh, triangle)), 0.5);
}

static bool is_fine(const EditableMesh *mesh, uint32_t triangle, const MeshDemand *demand) {
    static const double SAMPLES[][2] = {{1.0 / 3, 1.0 / 3}, {0, 0},   {1, 0},    {0, 1},
                                        {0.5, 0},           {0, 0.5}, {0.5, 0.5}};
    const EditableTriangle *t = &mesh->triangles[triangle];
    double length = side_length(mesh, longest_side(mesh, triangle));
    for (size_t i = 0; i < sizeof SAMPLES / sizeof *SAMPLES; i++) {
        Vec3 at = vec3_step(vec3_lerp(t->corners[0].at, t->corners[1].at, SAMPLES[i][0]),
                            SAMPLES[i][1], editable_toward(mesh, 3 * triangle, 2));
        if (length > CLEARLY * demand->size(demand->context, editable_map(mesh, t->chart, at)))
            return false;
    }
    return true;
}

static void meet_demand(EditableMesh *mesh, const MeshDemand *demand) {
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t t = 0, end = (uint32_t)mesh->slot_count; t < end && !mesh->status; t++) {
            EditableTriangle *triangle = &mesh->triangles[t];
            if (!triangle->alive || triangle->settled)
                continue;
            triangle->settled = is_fine(mesh, t, demand);
            if (!triangle->settled) {
                bisect_toward(mesh, t);
                changed = true;
            }
        }
    }
}

/* Takes one step against an angle above the limit that holds for it, if the triangle has one. */
static bool mend_angle(EditableMesh *mesh, uint32_t triangle, double in_face, double at_seam) {
    uint32_t side = longest_side(mesh, triangle), apex = corner_ahead(side, 2);
    double angle = vec3_angle(editable_toward(mesh, apex, 1), editable_toward(mesh, apex, 2));
    if (angle <= min(in_face, at_seam))
        return false;
    bool on_seam = editable_twin_in_face(mesh, side) == NO_INDEX;
    if (angle <= (on_seam ? at_seam : in_face))
        return false;
    Vec3 along = editable_toward(mesh, side, 1);
    if (on_seam)
        split_side(mesh, side,
                   vec3_dot(editable_toward(mesh, side, 2), along) / vec3_dot(along, along));
    else
        bisect_toward(mesh, triangle);
    return true;
}

/* Mending one angle can make another, so the mesh may only double by it. */
void editable_mend_angles(EditableMesh *mesh, double in_face, double at_seam) {
    size_t most = 2 * mesh->triangle_count + 200;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t t = 0; t < mesh->slot_count && !mesh->status; t++)
            if (mesh->triangles[t].alive && mesh->triangle_count < most)
                changed |= mend_angle(mesh, t, in_face, at_seam);
    }
}

static Vec3 normal_at(const EditableMesh *mesh, uint32_t corner) {
    Vec3 at = editable_corner(mesh, corner, 0).at;
    return vec3_cross(editable_push(mesh, corner / 3, at, editable_toward(mesh, corner, 1)),
                      editable_push(mesh, corner / 3, at, editable_toward(mesh, corner, 2)));
}

/* The atlases follow the curvature already. The sweeps are counted, since a file's triangle may
 * have a point where its normal jumps. */
static void follow_curvature(EditableMesh *mesh) {
    for (int pass = 0; mesh->model->quadratics && pass < CURVATURE_PASSES; pass++)
        for (uint32_t side = 0, end = 3 * (uint32_t)mesh->slot_count; side < end && !mesh->status;
             side++)
            if (mesh->triangles[side / 3].alive &&
                vec3_angle(normal_at(mesh, side), normal_at(mesh, corner_ahead(side, 1))) >
                    GREATEST_TURN)
                split_side(mesh, side, 0.5);
}

void editable_refine(EditableMesh *mesh, const MeshDemand *demand) {
    follow_curvature(mesh);
    meet_demand(mesh, demand);
    editable_mend_angles(mesh, WIDEST_ANGLE, WIDEST_ANGLE_AT_SEAM);
    meet_demand(mesh, demand);
}
