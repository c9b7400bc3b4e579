/* Recovers a polyhedron's faces from a mesh of it, and triangulates them with their corners only.
 */
#include <stdlib.h>

#include "geometry/meshing/edit.h"
#include "geometry/meshing/outline.h"
#include "geometry/meshing/passes.h"

/* Within the distance tolerance, features this much bent are still small ones and not noise. */
static const double MOST_NOISE_ANGLE = 0.01;

/* The plane that fits a growing face. A single triangle's plane would magnify its rounding. */
typedef struct PlaneFit {
    Vec3 origin, normal, moment; /* the last two are sums weighted by area */
    double weight;
} PlaneFit;

static void fit_add(PlaneFit *fit, const EditableMesh *mesh, uint32_t triangle) {
    Vec3 normal = editable_normal(mesh, triangle);
    double weight = vec3_norm(normal);
    for (uint32_t i = 0; i < 3; i++)
        fit->moment = vec3_step(fit->moment, weight / 3,
                                vec3_sub(editable_corner(mesh, 3 * triangle, i).at, fit->origin));
    fit->normal = vec3_add(fit->normal, normal);
    fit->weight += weight;
}

static bool fit_holds(const PlaneFit *fit, const EditableMesh *mesh, uint32_t side,
                      double tolerance) {
    Vec3 offset = vec3_step(vec3_sub(editable_corner(mesh, side, 2).at, fit->origin),
                            -1 / fit->weight, fit->moment);
    return fabs(vec3_dot(offset, vec3_unit(fit->normal))) <= tolerance &&
           vec3_angle(fit->normal, editable_normal(mesh, side / 3)) < MOST_NOISE_ANGLE;
}

static void grow_face(EditableMesh *mesh, uint32_t seed, uint32_t *queue, double tolerance) {
    PlaneFit fit = {.origin = editable_corner(mesh, 3 * seed, 0).at};
    fit_add(&fit, mesh, seed);
    mesh->triangles[seed].settled = true;
    queue[0] = seed;
    for (size_t head = 0, count = 1; head < count; head++)
        for (uint32_t i = 0; i < 3; i++) {
            uint32_t twin = editable_twin(mesh, 3 * queue[head] + i);
            if (twin == NO_INDEX)
                continue;
            EditableTriangle *next = &mesh->triangles[twin / 3];
            if (next->settled || next->chart.kind != CHART_FLAT ||
                !fit_holds(&fit, mesh, twin, tolerance))
                continue;
            next->settled = true;
            next->face = mesh->triangles[seed].face;
            fit_add(&fit, mesh, twin / 3);
            queue[count++] = twin / 3;
        }
}

void editable_find_faces(EditableMesh *mesh, double tolerance) {
    uint32_t *queue = editable_scratch(mesh, mesh->slot_count, sizeof *queue);
    for (uint32_t t = 0; queue && t < mesh->slot_count; t++)
        if (!mesh->triangles[t].settled && mesh->triangles[t].chart.kind == CHART_FLAT)
            grow_face(mesh, t, queue, tolerance);
    for (uint32_t t = 0; t < mesh->slot_count; t++)
        mesh->triangles[t].settled = false;
    free(queue);
}

/* The holes that removing a vertex leaves: one inside a face, or one in each face on a seam. */
enum { MOST_HOLES = 4 };
typedef struct Holes {
    int count;
    uint32_t corner_count, faces[MOST_HOLES];
    Outline outlines[MOST_HOLES];
} Holes;

static bool add_hole(Holes *holes, const EditableMesh *mesh, uint32_t first, double tolerance) {
    if (holes->count == MOST_HOLES || mesh->triangles[first / 3].chart.kind != CHART_FLAT)
        return false;
    holes->faces[holes->count] = mesh->triangles[first / 3].face;
    Outline *outline = &holes->outlines[holes->count++];
    outline_begin(outline, editable_normal(mesh, first / 3));
    outline_add(outline, editable_corner(mesh, first, 1));
    uint32_t corner = first;
    do {
        outline_add(outline, editable_corner(mesh, corner, 2));
        holes->corner_count++;
        corner = editable_next_in_sector(mesh, corner);
    } while (corner != NO_INDEX && corner != first);
    return outline_plan(outline, 4 * tolerance);
}

/* Whether all the holes end on the same two vertices, with the point straight between them. */
static bool is_on_straight_seam(const Holes *holes, const EditableMesh *mesh, Vec3 point,
                                double tolerance) {
    ParametricVertex a = holes->outlines[0].corners[0];
    ParametricVertex b = holes->outlines[0].corners[holes->outlines[0].count - 1];
    for (int i = 1; i < holes->count; i++) {
        const Outline *outline = &holes->outlines[i];
        uint32_t c = outline->corners[0].vertex, d = outline->corners[outline->count - 1].vertex;
        if (!(c == a.vertex && d == b.vertex) && !(c == b.vertex && d == a.vertex))
            return false;
    }
    Vec3 in = vec3_sub(point, a.at), out = vec3_sub(b.at, point);
    return vec3_angle(in, out) < MOST_NOISE_ANGLE &&
           vec3_norm(vec3_cross(in, out)) <= tolerance * vec3_distance(a.at, b.at) &&
           !editable_edge(mesh, a.vertex, b.vertex).count;
}

static bool find_holes(Holes *holes, const EditableMesh *mesh, const EditableVertex *vertex,
                       double tolerance) {
    holes->count = 0;
    holes->corner_count = 0;
    for (uint32_t c = vertex->first_corner; c != NO_INDEX; c = editable_next_corner(mesh, c))
        if (editable_starts_sector(mesh, c) && !add_hole(holes, mesh, c, tolerance))
            return false;
    bool removable = holes->count ? is_on_straight_seam(holes, mesh, vertex->point, tolerance)
                                  : add_hole(holes, mesh, vertex->first_corner, tolerance);
    return removable && holes->corner_count == vertex->valence;
}

/* Removes vertices no two of which are neighbours, so that none gathers many edges. */
static bool thin_out(EditableMesh *mesh, double tolerance) {
    bool *spared = editable_scratch(mesh, mesh->vertex_count, sizeof *spared), removed = false;
    Holes holes;
    for (size_t v = 0; spared && v < mesh->vertex_count && !mesh->status; v++) {
        const EditableVertex *vertex = &mesh->vertices[v];
        if (spared[v] || !vertex->valence || !find_holes(&holes, mesh, vertex, tolerance))
            continue;
        while (vertex->valence)
            editable_remove(mesh, vertex->first_corner / 3);
        for (int i = 0; i < holes.count; i++) {
            outline_fill(&holes.outlines[i], mesh, (ChartName){CHART_FLAT, 0}, holes.faces[i]);
            for (int j = 0; j < holes.outlines[i].count; j++)
                spared[holes.outlines[i].corners[j].vertex] = true;
        }
        removed = true;
    }
    free(spared);
    return removed;
}

void editable_simplify(EditableMesh *mesh, double tolerance) {
    do
        editable_flip_all(mesh);
    while (thin_out(mesh, tolerance));
}
