/* Even meshes of a polyhedron: seams in equal parts, then faces refined and smoothed. */
#include <stdlib.h>

#include "geometry/meshing/edit.h"
#include "geometry/meshing/passes.h"

/* Bisection until no edge is longer than this many sizes leaves a mean edge of about one. */
static const double LONGEST_EVEN_EDGE = 1.42;
enum { SMOOTHING_PASSES = 4 };

static void divide_edge(EditableMesh *mesh, uint32_t a, uint32_t b, double parts) {
    /* Cuts are made by bisection, since vertices added in a row would each undo the last flips. */
    struct {
        uint32_t a, b;
        double parts;
    } pending[64] = {{a, b, parts}};
    for (int count = 1; count > 0 && !mesh->status;) {
        int top = count - 1;
        double half = floor(pending[top].parts / 2);
        if (half < 1) {
            count--;
            continue;
        }
        pending[count] = pending[top];
        pending[count].b = pending[top].a =
            editable_split(mesh, pending[top].a, pending[top].b, half / pending[top].parts);
        pending[count++].parts = half;
        pending[top].parts -= half;
    }
}

static void divide_seams(EditableMesh *mesh, double size) {
    uint32_t(*seams)[2] = editable_scratch(mesh, 3 * mesh->slot_count, sizeof *seams);
    size_t count = 0;
    for (uint32_t side = 0; seams && side < 3 * mesh->slot_count; side++)
        if (mesh->triangles[side / 3].alive && editable_twin_in_face(mesh, side) == NO_INDEX &&
            editable_edge_of(mesh, side).sides[0] == side) {
            seams[count][0] = editable_corner(mesh, side, 0).vertex;
            seams[count++][1] = editable_corner(mesh, side, 1).vertex;
        }
    for (size_t i = 0; i < count; i++) {
        const EditableVertex *v = mesh->vertices;
        double parts =
            floor(vec3_distance(v[seams[i][0]].point, v[seams[i][1]].point) / size + 0.61);
        if (editable_allows(mesh, parts))
            divide_edge(mesh, seams[i][0], seams[i][1], parts);
    }
    free(seams);
}

/* Moves a vertex inside a face to the centroid of its triangles, unless one would turn over. */
static void smooth_vertex(EditableMesh *mesh, EditableVertex *vertex) {
    uint32_t first = vertex->first_corner;
    ParametricVertex moved = editable_corner(mesh, first, 0);
    Vec3 shift = {0};
    double area = 0;
    for (uint32_t c = first; c != NO_INDEX; c = editable_next_corner(mesh, c)) {
        if (editable_starts_sector(mesh, c))
            return;
        double weight = vec3_norm(editable_normal(mesh, c / 3));
        for (uint32_t i = 1; i < 3; i++)
            shift = vec3_step(shift, weight / 3, editable_toward(mesh, c, i));
        area += weight;
    }
    moved.at = vec3_step(moved.at, 1 / area, shift);
    for (uint32_t c = first; c != NO_INDEX; c = editable_next_corner(mesh, c)) {
        Vec3 old = editable_normal(mesh, c / 3);
        if (vec3_dot(
                parametric_normal(moved, editable_corner(mesh, c, 1), editable_corner(mesh, c, 2)),
                old) < 0.3 * vec3_dot(old, old))
            return;
    }
    for (uint32_t c = first; c != NO_INDEX; c = editable_next_corner(mesh, c))
        mesh->triangles[c / 3].corners[c % 3] = moved;
    vertex->point = editable_map(mesh, mesh->triangles[first / 3].chart, moved.at);
}

static double constant_size(const void *context, Vec3 point) {
    (void)point;
    return *(const double *)context;
}

void editable_refine_evenly(EditableMesh *mesh, double size) {
    double area = 0, longest = LONGEST_EVEN_EDGE * size;
    for (uint32_t t = 0; t < mesh->slot_count; t++)
        area += mesh->triangles[t].alive ? vec3_norm(editable_normal(mesh, t)) / 2 : 0;
    if (!editable_allows(mesh, area / (size * size)))
        return;
    divide_seams(mesh, size);
    editable_refine(mesh, &(MeshDemand){.context = &longest, .size = constant_size});
    for (int pass = 0; pass < SMOOTHING_PASSES && !mesh->status; pass++) {
        for (size_t v = 0; v < mesh->vertex_count; v++)
            if (mesh->vertices[v].valence)
                smooth_vertex(mesh, &mesh->vertices[v]);
        editable_flip_all(mesh);
    }
}
