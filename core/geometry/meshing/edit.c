#include "geometry/meshing/edit.h"

#include "geometry/meshing/rules.h"

/* Flipping ends by itself in an exact plane. Faces are flat only to rounding. */
enum { MOST_FLIP_PASSES = 1000, MOST_FLIP_DEPTH = 200 };

/* The sum of the angles under which c and d see the edge ab. */
static double facing_angles(Spot a, Spot b, Spot c, Spot d) {
    return vec3_angle(vec3_sub(a.at, c.at), vec3_sub(b.at, c.at)) +
           vec3_angle(vec3_sub(a.at, d.at), vec3_sub(b.at, d.at));
}

/* Flips the side if that brings its face nearer to Delaunay. */
static bool flip(Sketch *sketch, uint32_t side) {
    uint32_t twin = sketch->status ? NO_INDEX : sketch_twin_in_face(sketch, side);
    if (twin == NO_INDEX)
        return false;
    Spot a = sketch_spot(sketch, side, 0), b = sketch_spot(sketch, side, 1),
         c = sketch_spot(sketch, side, 2), d = sketch_spot(sketch, twin, 2);
    if (!(facing_angles(a, b, c, d) > M_PI + TIE))
        return false;
    Vec3 whole = vec3_add(spots_normal(a, b, c), spots_normal(b, a, d));
    double least = TIE * vec3_dot(whole, whole);
    if (vec3_dot(spots_normal(c, a, d), whole) <= least ||
        vec3_dot(spots_normal(c, d, b), whole) <= least ||
        sketch_edge(sketch, c.vertex, d.vertex).count)
        return false;
    ChartName chart = sketch->triangles[side / 3].chart;
    uint32_t face = sketch->triangles[side / 3].face;
    sketch_remove(sketch, side / 3);
    sketch_remove(sketch, twin / 3);
    sketch_add(sketch, chart, face, c, a, d);
    sketch_add(sketch, chart, face, c, d, b);
    return true;
}

void sketch_flip_all(Sketch *sketch) {
    bool flipped = true;
    for (int pass = 0; flipped && pass < MOST_FLIP_PASSES; pass++) {
        flipped = false;
        for (uint32_t side = 0; side < 3 * sketch->slot_count; side++)
            if (sketch->triangles[side / 3].alive &&
                sketch_spot(sketch, side, 0).vertex < sketch_spot(sketch, side, 1).vertex)
                flipped |= flip(sketch, side);
    }
}

/* Only the sides that face a new vertex can have ceased to be Delaunay. */
static void flip_about(Sketch *sketch, uint32_t vertex) {
    uint32_t corner = sketch->vertices[vertex].first_corner;
    for (int flips = 0; corner != NO_INDEX && flips < MOST_FLIP_DEPTH;) {
        if (!flip(sketch, corner_ahead(corner, 1))) {
            corner = sketch_next_corner(sketch, corner);
        } else {
            corner = sketch->vertices[vertex].first_corner;
            flips++;
        }
    }
}

uint32_t sketch_split(Sketch *sketch, uint32_t a, uint32_t b, double fraction) {
    uint32_t middle = NO_INDEX;
    for (EdgeSides edge; !sketch->status && (edge = sketch_edge(sketch, a, b)).count;) {
        uint32_t side = edge.sides[0];
        ChartName chart = sketch->triangles[side / 3].chart;
        uint32_t face = sketch->triangles[side / 3].face;
        Spot from = sketch_spot(sketch, side, 0), to = sketch_spot(sketch, side, 1),
             apex = sketch_spot(sketch, side, 2);
        Vec3 at = from.vertex == a ? vec3_lerp(from.at, to.at, fraction)
                                   : vec3_lerp(to.at, from.at, fraction);
        if (middle == NO_INDEX)
            middle = sketch_add_vertex(sketch, chart, at).vertex;
        sketch_remove(sketch, side / 3);
        sketch_add(sketch, chart, face, from, (Spot){middle, at}, apex);
        sketch_add(sketch, chart, face, (Spot){middle, at}, to, apex);
    }
    if (!sketch->status && middle != NO_INDEX)
        flip_about(sketch, middle);
    return middle;
}
