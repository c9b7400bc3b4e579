/* Removes vertices one by one, and fills each hole with its least obtuse triangles, if all their
 * elements follow the interpolant. An element across a jump of curvature does not, so the joints of
 * a CAD model stay edges of the cover. A vertex within a crease leaves both sides at once. */
#include <stdlib.h>

#include "base/numbers.h"
#include "geometry/meshing/outline.h"
#include "geometry/smoothing/cover.h"

/* An element may miss the interpolant by this share of its length, or by a few times its doubt up
 * to the last share. */
static const double ALLOWED_MISS = 1e-5, MISS_PER_DOUBT = 3, GREATEST_MISS = 3e-3;
/* In radians, along a side: the most that the surface or a crease may turn, and the most for which
 * the cubic triangle is checked first, which costs far less. */
static const double GREATEST_TURN = 1.0, SLIGHT_TURN = 0.2;
/* Removal may make no wider angle than this, or than there was. */
static const double WIDEST_ANGLE = 2.2;

typedef struct Hole {
    uint32_t vertex, before, after; /* the last two along its crease, or NO_INDEX */
    double least_cosine;            /* of the angles allowed */
    Outline outline;
    int count;
    ParametricVertex triangles[OUTLINE_MOST][3];
} Hole;

static double least_cosine(const ParametricVertex corners[3]) {
    double least = 1;
    for (int c = 0; c < 3; c++) {
        Vec3 u = vec3_sub(corners[(c + 1) % 3].at, corners[c].at),
             v = vec3_sub(corners[(c + 2) % 3].at, corners[c].at);
        if (vec3_dot(u, v) < 0)
            least = vec3_dot(u, v) / sqrt(vec3_dot(u, u) * vec3_dot(v, v));
    }
    return least;
}

static bool plan_hole(const Cover *cover, uint32_t vertex, Hole *hole) {
    const EditableMesh *mesh = &cover->mesh;
    const Fan *fan = cover_fan(cover, vertex);
    uint32_t first = mesh->vertices[vertex].first_corner, count = 0;
    if (mesh->vertices[vertex].valence >= OUTLINE_MOST)
        return false;
    while (fan->is_open && !cover_is_crease(cover, vertex, editable_corner(mesh, first, 1).vertex))
        first = editable_next_corner(mesh, first);
    hole->vertex = vertex;
    hole->least_cosine = cos(WIDEST_ANGLE);
    outline_begin(&hole->outline, fan->normal);
    outline_add(&hole->outline, editable_corner(mesh, first, 1));
    for (uint32_t c = first; c != NO_INDEX && count < mesh->vertices[vertex].valence;
         c = editable_next_in_sector(mesh, c), count++) {
        outline_add(&hole->outline, editable_corner(mesh, c, 2));
        hole->least_cosine = min(hole->least_cosine, least_cosine(mesh->triangles[c / 3].corners));
    }
    hole->after = fan->is_open ? hole->outline.corners[0].vertex : NO_INDEX;
    hole->before = fan->is_open ? hole->outline.corners[hole->outline.count - 1].vertex : NO_INDEX;
    if (count != mesh->vertices[vertex].valence ||
        !outline_plan(&hole->outline, cover->interpolant->samples.flatness))
        return false;
    hole->count = outline_list(&hole->outline, hole->triangles);
    return true;
}

/* Whether the surface has an edge between two vertices, on whichever side of their creases. */
static bool are_joined(const Cover *cover, uint32_t a, uint32_t b) {
    uint32_t from = a, to = b;
    do {
        do {
            if (editable_edge(&cover->mesh, from, to).count)
                return true;
            to = cover_fan(cover, to)->sibling;
        } while (to != b);
        from = cover_fan(cover, from)->sibling;
    } while (from != a);
    return cover_fan(cover, a)->vertex == cover_fan(cover, b)->vertex;
}

static uint64_t chord_key(const Cover *cover, const ParametricVertex corners[3]) {
    return edge_key(cover_fan(cover, corners[0].vertex)->vertex,
                    cover_fan(cover, corners[2].vertex)->vertex);
}

/* Each triangle stands on a new edge, from its last corner to its first; but the first triangle of
 * a closed hole stands on an old one. Only the first of two holes along a crease share theirs. */
static bool has_new_edges(const Cover *cover, const Hole *hole, const Hole *other) {
    for (int t = hole->after == NO_INDEX; t < hole->count; t++) {
        if (are_joined(cover, hole->triangles[t][0].vertex, hole->triangles[t][2].vertex))
            return false;
        for (int u = 1; other && t > 0 && u < other->count; u++)
            if (chord_key(cover, hole->triangles[t]) == chord_key(cover, other->triangles[u]))
                return false;
    }
    return true;
}

/* The least cosine of the turn along a side. */
static double turn_of(const ElementFrame *frame) {
    double least = 1;
    for (int c = 0; c < 3; c++) {
        const Fan *from = frame->corners[c], *to = frame->corners[(c + 1) % 3];
        if (!from->is_point && !to->is_point)
            least = min(least, vec3_dot(from->normal, to->normal));
        if (frame->is_crease[c]) {
            const CubicCurve crease = cubic_between(from, to, true);
            const Vec3 *p = crease.points;
            least = min(least,
                        vec3_dot(vec3_unit(vec3_sub(p[1], p[0])), vec3_unit(vec3_sub(p[3], p[2]))));
        }
    }
    return least;
}

static bool cubic_holds(const ElementFrame *frame, const Fan *removed, const double l[3],
                        double allowed) {
    CubicCurve sides[3];
    for (int c = 0; c < 3; c++)
        sides[c] = cubic_between(frame->corners[c], frame->corners[(c + 1) % 3], false);
    return fabs(vec3_dot(vec3_sub(cubic_triangle_point(sides, -1, l), removed->point),
                         removed->normal)) <= allowed;
}

static bool polynomial_holds(const Interpolant *interpolant, const ElementFrame *frame,
                             const double *extra, double allowed) {
    ElementFit fit;
    for (int c = 0; c < 3; c++)
        if (!element_fit_side(interpolant, frame, c, &fit.map))
            return false;
    if (!element_fit_inside(interpolant, frame, &fit.map) ||
        element_regularity(&fit.map, ROUGH_STEPS) < GOOD_REGULARITY ||
        !element_fit_check(interpolant, frame, extra, &fit))
        return false;
    return fit.miss <= allowed ||
           (fit.miss <= min(MISS_PER_DOUBT * fit.doubt, GREATEST_MISS * element_length(frame)) &&
            element_regularity(&fit.map, FINE_STEPS) >= GOOD_REGULARITY);
}

typedef struct Trial {
    ElementFrame frame;
    double l[3], allowed;
    bool holds_vertex; /* the one removed, at l */
} Trial;

/* False if the triangle is too wide or too bent. Clears *is_slight unless its cubic will do. */
static bool prepare_trial(const Cover *cover, const Hole *hole, int index, Trial *trial,
                          bool *is_slight) {
    const ParametricVertex *corners = hole->triangles[index];
    const Fan *removed = cover_fan(cover, hole->vertex);
    ElementFrame *frame = &trial->frame;
    *frame = cover_frame(cover, corners);
    frame->is_crease[2] |= index == 0 && removed->is_open;
    double turn = turn_of(frame), *l = trial->l;
    trial->allowed =
        max(ALLOWED_MISS * element_length(frame), cover->interpolant->samples.flatness);
    const Vec3 points[3] = {frame->corners[0]->point, frame->corners[1]->point,
                            frame->corners[2]->point};
    trial->holds_vertex = barycentric_along(points, removed->normal, removed->point, l) &&
                          min(l[0], min(l[1], l[2])) > -1e-6;
    *is_slight &= turn > cos(SLIGHT_TURN);
    for (int c = 0; c < 3; c++)
        *is_slight &= !frame->is_crease[c] && !frame->corners[c]->is_point;
    if (*is_slight && trial->holds_vertex)
        *is_slight =
            cubic_holds(frame, removed, l,
                        max(trial->allowed, cover->interpolant->doubts[removed->first_corner / 3]));
    return turn > cos(GREATEST_TURN) && least_cosine(corners) >= hole->least_cosine;
}

static bool can_fill(const Cover *cover, const Hole *hole) {
    Trial trials[OUTLINE_MOST];
    bool is_slight = true;
    for (int t = 0; t < hole->count; t++)
        if (!prepare_trial(cover, hole, t, &trials[t], &is_slight))
            return false;
    for (const Trial *trial = trials; !is_slight && trial < trials + hole->count; trial++)
        if (!polynomial_holds(cover->interpolant, &trial->frame,
                              trial->holds_vertex ? trial->l : NULL, trial->allowed))
            return false;
    return true;
}

/* A vertex is tried once in a pass, and again only after a neighbour has gone. */
typedef enum Standing { STANDING_OPEN, STANDING_SPARED, STANDING_TRIED } Standing;

static void fill(Cover *cover, const Hole *hole, unsigned char *standings) {
    EditableMesh *mesh = &cover->mesh;
    while (mesh->vertices[hole->vertex].valence)
        editable_remove(mesh, mesh->vertices[hole->vertex].first_corner / 3);
    outline_fill(&hole->outline, mesh, (ChartName){CHART_FLAT, 0}, 0);
    if (hole->before != NO_INDEX)
        cover->ahead[hole->before] = hole->after;
    for (int i = 0; i < hole->outline.count; i++)
        standings[hole->outline.corners[i].vertex] = STANDING_SPARED;
}

static bool try_removal(Cover *cover, uint32_t vertex, Hole holes[2], unsigned char *standings) {
    const Fan *fan = cover_fan(cover, vertex);
    int count = fan->sibling == vertex ? 1 : 2;
    if (fan->is_corner || cover_fan(cover, fan->sibling)->is_corner)
        return false;
    for (int i = 0; i < count; i++)
        if (!plan_hole(cover, i ? fan->sibling : vertex, &holes[i]) ||
            !has_new_edges(cover, &holes[i], i ? holes : NULL))
            return false;
    for (int i = 0; i < count; i++)
        if (!can_fill(cover, &holes[i]))
            return false;
    for (int i = 0; i < count; i++)
        fill(cover, &holes[i], standings);
    return true;
}

/* No two neighbours go in one pass, so that the cover coarsens evenly. */
void cover_coarsen(Cover *cover) {
    EditableMesh *mesh = &cover->mesh;
    unsigned char *standings = editable_scratch(mesh, mesh->vertex_count, 1);
    Hole *holes = editable_scratch(mesh, 2, sizeof *holes);
    for (size_t t = 0; t < mesh->slot_count; t++)
        mesh->triangles[t].face = 0;
    for (bool removed = standings && holes; removed;) {
        removed = false;
        for (uint32_t v = 0; v < mesh->vertex_count && !mesh->status; v++)
            if (standings[v] == STANDING_OPEN && mesh->vertices[v].valence) {
                standings[v] = STANDING_TRIED;
                removed |= try_removal(cover, v, holes, standings);
            }
        for (uint32_t v = 0; v < mesh->vertex_count; v++)
            standings[v] = standings[v] == STANDING_SPARED ? STANDING_OPEN : standings[v];
    }
    free(standings);
    free(holes);
}
