#include "geometry/meshing/edit.h"

#include "base/numbers.h"

/* Choices closer than this are ties and go by order, so that rounding and scale decide nothing. */
static const double TIE = 1e-8;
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

void outline_begin(Outline *outline, Vec3 up) {
    outline->up = vec3_unit(up);
    outline->count = 0;
}

void outline_add(Outline *outline, Spot spot) {
    int count = outline->count;
    if (count >= OUTLINE_MOST) {
        outline->count = OUTLINE_MOST + 1;
    } else if (!count || (outline->spots[count - 1].vertex != spot.vertex &&
                          outline->spots[0].vertex != spot.vertex)) {
        outline->spots[outline->count++] = spot;
    }
}

/* Grows with minus the cotangent of the greatest angle. */
static double triangle_cost(const Outline *outline, int i, int j, int k, double least_height) {
    Vec3 a = outline->spots[i].at, b = outline->spots[j].at, c = outline->spots[k].at;
    Vec3 u = vec3_sub(b, a), v = vec3_sub(c, b), w = vec3_sub(a, c);
    double area = vec3_dot(vec3_cross(u, v), outline->up);
    double longest = sqrt(larger(vec3_dot(u, u), larger(vec3_dot(v, v), vec3_dot(w, w))));
    if (!(area > least_height * longest))
        return INFINITY;
    double bluntness = larger(vec3_dot(u, v), larger(vec3_dot(v, w), vec3_dot(w, u))) / area;
    return bluntness * (1 + larger(bluntness, 0));
}

/* Dynamic programming over chords. If all its triangles turn the polygon's way, a triangulation
 * covers the polygon exactly once, so no chord needs a test for crossings. */
bool outline_plan(Outline *outline, double least_height) {
    int count = outline->count;
    if (count < 3 || count > OUTLINE_MOST)
        return false;
    double cost[OUTLINE_MOST][OUTLINE_MOST], total = INFINITY;
    for (int span = 2; span < count; span++)
        for (int i = 0, k = span; k < count; i++, k++) {
            total = INFINITY;
            for (int j = i + 1; j < k; j++) {
                double sum = (j > i + 1 ? cost[i][j] : 0) + (k > j + 1 ? cost[j][k] : 0) +
                             triangle_cost(outline, i, j, k, least_height);
                if (sum + 100 * TIE * (1 + fabs(sum)) < total) {
                    total = sum;
                    outline->apex[i][k] = (unsigned char)j;
                }
            }
            cost[i][k] = total;
        }
    return isfinite(total);
}

void outline_fill(const Outline *outline, Sketch *sketch, ChartName chart, uint32_t face) {
    int chords[OUTLINE_MOST][2] = {{0, outline->count - 1}};
    for (int pending = 1; pending > 0;) {
        int i = chords[pending - 1][0], k = chords[pending - 1][1];
        if (k - i < 2) {
            pending--;
            continue;
        }
        int j = outline->apex[i][k];
        sketch_add(sketch, chart, face, outline->spots[i], outline->spots[j], outline->spots[k]);
        chords[pending - 1][1] = j;
        chords[pending][0] = j;
        chords[pending++][1] = k;
    }
}
