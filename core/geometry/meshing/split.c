#include "geometry/meshing/split.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing/planar.h"

/* In radians: a little over an eighth of a circle, and the octant's long spoke on a sphere. */
static const double GREATEST_TURN = 1.0;

/* Lengths that differ by rounding alone count as equal, so that like elements are cut alike. */
static const double CLEARLY = 1 + 1e-9;

bool cuts_add(Cuts *cuts, uint32_t from, uint32_t to, double share) {
    uint32_t *index = table_entry(&cuts->by_edge, edge_key(from, to));
    if (*index != NO_INDEX)
        return false;
    cuts->by_edge.failed |=
        !array_reserve(&cuts->cuts, &cuts->capacity, cuts->count + 1, sizeof(Cut));
    if (cuts->by_edge.failed)
        return false;
    *index = (uint32_t)cuts->count;
    cuts->cuts[cuts->count++] = (Cut){from, NO_INDEX, share};
    return true;
}

static double edge_length(const Surface *surface, const uint32_t *corners, int edge) {
    return vec3_distance(surface->vertices[corners[edge]],
                         surface->vertices[corners[(edge + 1) % 3]]);
}

/* The longest edge, or with cuts the longest that is cut; -1 if none is. */
static int longest_edge(const Surface *surface, const uint32_t *corners, const Cuts *cuts) {
    int longest = -1;
    for (int edge = 0; edge < edge_count(surface); edge++)
        if ((!cuts || table_find(&cuts->by_edge,
                                 edge_key(corners[edge], corners[(edge + 1) % 3])) != NO_INDEX) &&
            (longest < 0 || edge_length(surface, corners, edge) >
                                CLEARLY * edge_length(surface, corners, longest)))
            longest = edge;
    return longest;
}

/* Keeps one part in place and appends the other. */
static void cut_element(Surface *surface, size_t element, int edge, Cut *cut) {
    uint32_t corners[3] = {surface->elements[element][0], surface->elements[element][1],
                           surface->elements[element][2]};
    int next = (edge + 1) % 3;
    double share = corners[edge] == cut->from ? cut->share : 1 - cut->share;
    Vec3 place = vec3_lerp(corner_place(edge), corner_place(next), share);
    if (cut->vertex == NO_INDEX)
        cut->vertex =
            surface_add_vertex(surface, surface_point(surface, element, place.y, place.z));
    Chart chart = {0};
    if (surface->charts) {
        chart = surface->charts[element];
        surface->charts[element].corners[next] = chart.corners[edge] =
            vec3_lerp(chart.corners[edge], chart.corners[next], share);
    }
    surface->elements[element][next] = corners[edge] = cut->vertex;
    surface_add_element(surface, corners[0], corners[1], corners[2],
                        surface->charts ? &chart : NULL);
}

bool cuts_apply(Cuts *cuts, Surface *surface) {
    bool any = cuts->count > 0;
    surface->failed |= cuts->by_edge.failed;
    for (size_t e = 0; any && e < surface->element_count; e++)
        for (int edge;
             !surface->failed && (edge = longest_edge(surface, surface->elements[e], cuts)) >= 0;) {
            const uint32_t *corners = surface->elements[e];
            cut_element(surface, e, edge,
                        &cuts->cuts[table_find(&cuts->by_edge,
                                               edge_key(corners[edge], corners[(edge + 1) % 3]))]);
        }
    table_destroy(&cuts->by_edge);
    free(cuts->cuts);
    *cuts = (Cuts){0};
    return any && !surface->failed;
}

static bool is_too_large(const Surface *surface, size_t element, double length,
                         double (*size)(const void *, Vec3), const void *context) {
    static const double SAMPLES[][2] = {{0, 0},   {1, 0},     {0.5, 0},          {0, 1},
                                        {0, 0.5}, {0.5, 0.5}, {1.0 / 3, 1.0 / 3}};
    for (int i = 0; i < (surface->corners == 3 ? 7 : 3); i++)
        if (length >
            CLEARLY * size(context, surface_point(surface, element, SAMPLES[i][0], SAMPLES[i][1])))
            return true;
    return false;
}

/* Rivara's rule keeps the angles bounded: an element that is cut at all is cut on its longest edge.
 */
void split_to_size(Surface *surface, double (*size)(const void *context, Vec3 point),
                   const void *context, size_t max_elements) {
    for (bool cutting = !surface->failed; cutting && surface->element_count <= max_elements;) {
        Cuts cuts = {0};
        planar_flip(surface);
        for (bool first = true, spreading = true; spreading; first = false) {
            spreading = false;
            for (size_t e = 0; e < surface->element_count; e++) {
                const uint32_t *corners = surface->elements[e];
                int edge = longest_edge(surface, corners, NULL),
                    cut = first ? -1 : longest_edge(surface, corners, &cuts);
                double length = edge_length(surface, corners, edge);
                if (first ? is_too_large(surface, e, length, size, context)
                          : cut >= 0 && length > 1.05 * edge_length(surface, corners, cut))
                    spreading |= cuts_add(&cuts, corners[edge], corners[(edge + 1) % 3], 0.5);
            }
        }
        cutting = cuts_apply(&cuts, surface);
    }
}

/* The unit normal at a corner, or a segment's tangent, which turns as much. */
static Vec3 direction_at(const Surface *surface, size_t element, int corner) {
    Vec3 at = corner_place(corner);
    if (surface->corners == 2)
        return vec3_unit(surface_tangent(surface, element, at, vec3_add(at, (Vec3){-1, 1, 0})));
    return vec3_unit(vec3_cross(surface_tangent(surface, element, at, corner_place(corner + 1)),
                                surface_tangent(surface, element, at, corner_place(corner + 2))));
}

void split_to_curvature(Surface *surface, size_t max_elements) {
    for (int pass = 0; pass < 24 && !surface->failed && surface->element_count <= max_elements;
         pass++) {
        Cuts cuts = {0};
        for (size_t e = 0; e < surface->element_count; e++)
            for (int edge = 0; surface_is_curved(surface, e) && edge < edge_count(surface); edge++)
                if (vec3_dot(direction_at(surface, e, edge),
                             direction_at(surface, e, (edge + 1) % 3)) <
                    cos(surface->corners == 3 ? GREATEST_TURN : GREATEST_TURN / 1.8))
                    cuts_add(&cuts, surface->elements[e][edge],
                             surface->elements[e][(edge + 1) % 3], 0.5);
        if (!cuts_apply(&cuts, surface))
            return;
    }
}
