#include "geometry/meshing/edit.h"

#include "geometry/meshing/rules.h"

/* Flipping ends by itself in an exact plane. Faces are flat only to rounding. */
enum { MOST_FLIP_PASSES = 1000, MOST_FLIP_DEPTH = 200 };

/* The sum of the angles under which c and d see the edge ab. */
static double facing_angles(ParametricVertex a, ParametricVertex b, ParametricVertex c,
                            ParametricVertex d) {
    return vec3_angle(vec3_sub(a.at, c.at), vec3_sub(b.at, c.at)) +
           vec3_angle(vec3_sub(a.at, d.at), vec3_sub(b.at, d.at));
}

/* Flips the side if that brings its face nearer to Delaunay. */
static bool flip(EditableMesh *mesh, uint32_t side) {
    uint32_t twin = mesh->status ? NO_INDEX : editable_twin_in_face(mesh, side);
    if (twin == NO_INDEX)
        return false;
    ParametricVertex a = editable_corner(mesh, side, 0), b = editable_corner(mesh, side, 1),
                     c = editable_corner(mesh, side, 2), d = editable_corner(mesh, twin, 2);
    if (!(facing_angles(a, b, c, d) > M_PI + TIE))
        return false;
    Vec3 whole = vec3_add(parametric_normal(a, b, c), parametric_normal(b, a, d));
    double least = TIE * vec3_dot(whole, whole);
    if (vec3_dot(parametric_normal(c, a, d), whole) <= least ||
        vec3_dot(parametric_normal(c, d, b), whole) <= least ||
        editable_edge(mesh, c.vertex, d.vertex).count)
        return false;
    ChartName chart = mesh->triangles[side / 3].chart;
    uint32_t face = mesh->triangles[side / 3].face;
    editable_remove(mesh, side / 3);
    editable_remove(mesh, twin / 3);
    editable_add(mesh, chart, face, c, a, d);
    editable_add(mesh, chart, face, c, d, b);
    return true;
}

void editable_flip_all(EditableMesh *mesh) {
    bool flipped = true;
    for (int pass = 0; flipped && pass < MOST_FLIP_PASSES; pass++) {
        flipped = false;
        for (uint32_t side = 0; side < 3 * mesh->slot_count; side++)
            if (mesh->triangles[side / 3].alive &&
                editable_corner(mesh, side, 0).vertex < editable_corner(mesh, side, 1).vertex)
                flipped |= flip(mesh, side);
    }
}

/* Only the sides that face a new vertex can have ceased to be Delaunay. */
static void flip_about(EditableMesh *mesh, uint32_t vertex) {
    uint32_t corner = mesh->vertices[vertex].first_corner;
    for (int flips = 0; corner != NO_INDEX && flips < MOST_FLIP_DEPTH;) {
        if (!flip(mesh, corner_ahead(corner, 1))) {
            corner = editable_next_corner(mesh, corner);
        } else {
            corner = mesh->vertices[vertex].first_corner;
            flips++;
        }
    }
}

uint32_t editable_split(EditableMesh *mesh, uint32_t a, uint32_t b, double fraction) {
    uint32_t middle = NO_INDEX;
    for (EdgeSides edge; !mesh->status && (edge = editable_edge(mesh, a, b)).count;) {
        uint32_t side = edge.sides[0];
        ChartName chart = mesh->triangles[side / 3].chart;
        uint32_t face = mesh->triangles[side / 3].face;
        ParametricVertex from = editable_corner(mesh, side, 0), to = editable_corner(mesh, side, 1),
                         apex = editable_corner(mesh, side, 2);
        Vec3 at = from.vertex == a ? vec3_lerp(from.at, to.at, fraction)
                                   : vec3_lerp(to.at, from.at, fraction);
        if (middle == NO_INDEX)
            middle = editable_add_vertex(mesh, chart, at).vertex;
        editable_remove(mesh, side / 3);
        editable_add(mesh, chart, face, from, (ParametricVertex){middle, at}, apex);
        editable_add(mesh, chart, face, (ParametricVertex){middle, at}, to, apex);
    }
    if (!mesh->status && middle != NO_INDEX)
        flip_about(mesh, middle);
    return middle;
}

void editable_insert(EditableMesh *mesh, uint32_t triangle, Vec3 at) {
    EditableTriangle old = mesh->triangles[triangle];
    ParametricVertex added = editable_add_vertex(mesh, old.chart, at);
    if (mesh->status)
        return;
    editable_remove(mesh, triangle);
    for (int c = 0; c < 3; c++)
        editable_add(mesh, old.chart, old.face, old.corners[c], old.corners[(c + 1) % 3], added);
    flip_about(mesh, added.vertex);
}
