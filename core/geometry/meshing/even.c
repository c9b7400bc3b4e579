/* Even meshes of a polyhedron: seams in equal parts, then faces refined and smoothed. */
#include <stdlib.h>

#include "geometry/meshing/edit.h"
#include "geometry/meshing/passes.h"

/* Bisection until no edge is longer than this many sizes leaves a mean edge of about one. */
static const double LONGEST_EVEN_EDGE = 1.42;
enum { SMOOTHING_PASSES = 4 };

static void divide_edge(Sketch *sketch, uint32_t a, uint32_t b, double parts) {
    /* By halves: vertices added in a row would each undo the flips of the last. */
    struct {
        uint32_t a, b;
        double parts;
    } pending[64] = {{a, b, parts}};
    for (int count = 1; count > 0 && !sketch->status;) {
        int top = count - 1;
        double half = floor(pending[top].parts / 2);
        if (half < 1) {
            count--;
            continue;
        }
        pending[count] = pending[top];
        pending[count].b = pending[top].a =
            sketch_split(sketch, pending[top].a, pending[top].b, half / pending[top].parts);
        pending[count++].parts = half;
        pending[top].parts -= half;
    }
}

static void divide_seams(Sketch *sketch, double size) {
    uint32_t(*seams)[2] = sketch_scratch(sketch, 3 * sketch->slot_count, sizeof *seams);
    size_t count = 0;
    for (uint32_t side = 0; seams && side < 3 * sketch->slot_count; side++)
        if (sketch->triangles[side / 3].alive && sketch_twin_in_face(sketch, side) == NO_INDEX &&
            sketch_edge_of(sketch, side).sides[0] == side) {
            seams[count][0] = sketch_spot(sketch, side, 0).vertex;
            seams[count++][1] = sketch_spot(sketch, side, 1).vertex;
        }
    for (size_t i = 0; i < count; i++) {
        const SketchVertex *v = sketch->vertices;
        double parts =
            floor(vec3_distance(v[seams[i][0]].point, v[seams[i][1]].point) / size + 0.61);
        if (sketch_allows(sketch, parts))
            divide_edge(sketch, seams[i][0], seams[i][1], parts);
    }
    free(seams);
}

/* Moves a vertex inside a face to the centroid of its triangles, unless one would turn over. */
static void smooth_vertex(Sketch *sketch, SketchVertex *vertex) {
    uint32_t first = vertex->first_corner;
    Spot moved = sketch_spot(sketch, first, 0);
    Vec3 shift = {0};
    double area = 0;
    for (uint32_t c = first; c != NO_INDEX; c = sketch_next_corner(sketch, c)) {
        if (sketch_starts_sector(sketch, c))
            return;
        double weight = vec3_norm(sketch_normal(sketch, c / 3));
        for (uint32_t i = 1; i < 3; i++)
            shift = vec3_step(shift, weight / 3, sketch_toward(sketch, c, i));
        area += weight;
    }
    moved.at = vec3_step(moved.at, 1 / area, shift);
    for (uint32_t c = first; c != NO_INDEX; c = sketch_next_corner(sketch, c)) {
        Vec3 old = sketch_normal(sketch, c / 3);
        if (vec3_dot(spots_normal(moved, sketch_spot(sketch, c, 1), sketch_spot(sketch, c, 2)),
                     old) < 0.3 * vec3_dot(old, old))
            return;
    }
    for (uint32_t c = first; c != NO_INDEX; c = sketch_next_corner(sketch, c))
        sketch->triangles[c / 3].spots[c % 3] = moved;
    vertex->point = sketch_map(sketch, sketch->triangles[first / 3].chart, moved.at);
}

static double constant_size(const void *context, Vec3 point) {
    (void)point;
    return *(const double *)context;
}

void sketch_refine_evenly(Sketch *sketch, double size) {
    double area = 0, longest = LONGEST_EVEN_EDGE * size;
    for (uint32_t t = 0; t < sketch->slot_count; t++)
        area += sketch->triangles[t].alive ? vec3_norm(sketch_normal(sketch, t)) / 2 : 0;
    if (!sketch_allows(sketch, area / (size * size)))
        return;
    divide_seams(sketch, size);
    sketch_refine(sketch, &(MeshDemand){.context = &longest, .size = constant_size});
    for (int pass = 0; pass < SMOOTHING_PASSES && !sketch->status; pass++) {
        for (size_t v = 0; v < sketch->vertex_count; v++)
            if (sketch->vertices[v].valence)
                smooth_vertex(sketch, &sketch->vertices[v]);
        sketch_flip_all(sketch);
    }
}
