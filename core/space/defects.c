#include "space/defects.h"

#include "base/box_tree.h"
#include "base/memory.h"
#include "base/simplex.h"
#include "base/topology.h"

/* An opening is a crack if it is narrower than both of these shares: of the surface's
 * diagonal, and of the rim's own edge. */
static const double CRACK_PER_DIAGONAL = 1e-3, CRACK_PER_EDGE = 2e-2;

/* A rim's own sheet lies within the angle of this cosine from the direction into its triangle. */
static const double SHEET_COSINE = 0.1;

/* Of an edge: how far it is continued past its ends, so that touching counts as crossing. */
static const double OVERSHOOT = 1e-9;

enum { LEAF_TRIANGLES = 4 };

typedef struct Search {
    const Surface *surface;
    BoxTree tree;
    uint32_t *found;
    size_t steps;
} Search;

static Box box_of_triangle(const void *surface, size_t triangle) {
    Vec3 corners[3];
    surface_corners(surface, triangle, corners);
    return box_with(box_with(box_at(corners[0]), corners[1]), corners[2]);
}

static uint32_t vertex_of(const Surface *surface, size_t corner) {
    return surface->elements[corner / 3][corner % 3];
}

/* Whether a triangle comes near the rim from any direction but that of the rim's own sheet. */
static bool faces_crack(Search *search, size_t side, Vec3 from, Vec3 to) {
    Vec3 corners[3], along = vec3_sub(to, from), middle = vec3_lerp(from, to, 0.5);
    surface_corners(search->surface, side / 3, corners);
    Vec3 inward = vec3_unit(vec3_cross(vec3_unit(triangle_normal(corners)), along));
    double reach = min(CRACK_PER_DIAGONAL * 2 * vec3_norm(box_half(search->tree.nodes->box)),
                       CRACK_PER_EDGE * vec3_norm(along));
    size_t count = box_tree_find(&search->tree, box_widened(box_at(middle), reach), search->found,
                                 &search->steps);
    for (size_t i = 0; i < count; i++) {
        double shares[3];
        surface_corners(search->surface, search->found[i], corners);
        double distance = simplex_nearest(corners, 3, middle, shares), depth = 0;
        for (int c = 0; c < 3; c++)
            depth += shares[c] * vec3_dot(vec3_sub(corners[c], middle), inward);
        if (search->found[i] != side / 3 && distance < reach &&
            depth <= SHEET_COSINE * distance + OVERSHOOT * vec3_norm(along))
            return true;
    }
    return false;
}

static bool pierces(Vec3 from, Vec3 to, const Vec3 corners[3], Vec3 *place) {
    Vec3 normal = vec3_unit(triangle_normal(corners));
    double height = vec3_dot(vec3_sub(from, corners[0]), normal),
           fall = vec3_dot(vec3_sub(from, to), normal);
    double along = height / fall, length = vec3_distance(from, to), shares[3];
    if (!(fabs(fall) > 1e-6 * length && along >= -OVERSHOOT && along <= 1 + OVERSHOOT))
        return false;
    *place = vec3_lerp(from, to, along);
    return simplex_nearest(corners, 3, *place, shares) <= OVERSHOOT * length;
}

static bool crosses_triangle(Search *search, uint32_t first, uint32_t second, Vec3 *place) {
    const Surface *surface = search->surface;
    Vec3 from = surface->vertices[first], to = surface->vertices[second];
    size_t count =
        box_tree_find(&search->tree, box_with(box_at(from), to), search->found, &search->steps);
    for (size_t i = 0; i < count; i++) {
        bool shares_vertex = false;
        for (int c = 0; c < 3; c++)
            shares_vertex |= surface->elements[search->found[i]][c] == first ||
                             surface->elements[search->found[i]][c] == second;
        Vec3 corners[3];
        surface_corners(surface, search->found[i], corners);
        if (!shares_vertex && pierces(from, to, corners, place))
            return true;
    }
    return false;
}

/* The searches stop once their budget is spent, as only a heap of long slivers can make it. */
static Defect defect_at(Search *search, const uint32_t *rings, size_t side) {
    const Surface *surface = search->surface;
    uint32_t first = vertex_of(surface, side), second = vertex_of(surface, side_after(side)),
             twin = rings[side];
    Vec3 from = surface->vertices[first], to = surface->vertices[second];
    Defect defect = {.place = vec3_lerp(from, to, 0.5)};
    if (rings[twin] != side)
        defect.kind = DEFECT_BRANCH;
    else if (twin != side && vertex_of(surface, twin) == first)
        defect.kind = DEFECT_ONE_SIDED;
    else if (twin < side || search->steps > box_tree_budget(surface->element_count))
        return defect;
    else if (twin == side && faces_crack(search, side, from, to))
        defect.kind = DEFECT_CRACK;
    else if (crosses_triangle(search, first, second, &defect.place))
        defect.kind = DEFECT_CROSSING;
    return defect;
}

bool defect_find(const Surface *surface, Defect *defect) {
    size_t count = surface->element_count;
    Search search = {.surface = surface, .found = array_create(count, sizeof(uint32_t))};
    uint32_t *rings = topology_rings(*surface->elements, count, surface->vertex_count);
    bool ok =
        box_tree_build((BoxItems){surface, box_of_triangle, count}, LEAF_TRIANGLES, &search.tree) &&
        rings && search.found;
    *defect = (Defect){0};
    for (size_t side = 0; ok && !defect->kind && side < 3 * count; side++)
        *defect = defect_at(&search, rings, side);
    box_tree_release(&search.tree);
    free(search.found);
    free(rings);
    return ok;
}
