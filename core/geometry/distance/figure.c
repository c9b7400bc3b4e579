#include "geometry/distance/figure.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/table.h"
#include "base/topology.h"
#include "geometry/distance/patch.h"

/* A part is closed if it uses each edge an even number of times, so that the edges' hashes cancel.
 * A polygon is always closed. */
static bool find_parts(const Surface *surface, Figure *figure) {
    uint32_t *parts =
        topology_components((const uint32_t *)surface->elements, surface->element_count,
                            surface->corners, surface->vertex_count);
    uint64_t *rims = array_create(surface->vertex_count, sizeof *rims);
    figure->is_closed = array_create(surface->vertex_count, sizeof *figure->is_closed);
    size_t capacity = 0;
    bool found = parts && rims && figure->is_closed;
    for (size_t e = 0; found && surface->corners == 3 && e < surface->element_count; e++) {
        const uint32_t *v = surface->elements[e];
        for (int i = 0; i < 3; i++)
            rims[parts[v[0]]] ^= random_mix(edge_key(v[i], v[(i + 1) % 3]));
    }
    for (uint32_t v = 0; found && v < surface->vertex_count; v++) {
        figure->is_closed[v] = rims[parts[v]] == 0;
        if (parts[v] != v)
            continue;
        found = array_reserve(&figure->seeds, &capacity, figure->seed_count + 1, sizeof(Vec3));
        if (found)
            figure->seeds[figure->seed_count++] = surface->vertices[v];
    }
    free(parts);
    free(rims);
    return found;
}

bool figure_prepare(Shape *shape, Figure *figure) {
    *figure = (Figure){.shape = shape};
    if (!figure_is_plane(figure))
        figure->extent = vec3_norm(shape->centre) + shape->radius;
    const Surface *facets = shape->facets;
    if (!facets) {
        figure->seed_count = 1;
        figure->seeds = array_create(1, sizeof(Vec3));
        if (figure->seeds && shape->spec.type == CASIMIR_TORUS)
            figure->seeds->x = shape->spec.major_radius;
        return figure->seeds;
    }
    for (size_t e = 0; facets->charts && e < facets->element_count; e++) {
        Patch patch;
        patch_load(facets, e, &patch);
        figure->bulge = max(figure->bulge, patch_bulge(&patch));
    }
    return tree_build(facets, &figure->tree) && find_parts(facets, figure);
}

void figure_release(Figure *figure) {
    shape_destroy(figure->shape);
    tree_release(&figure->tree);
    free(figure->seeds);
    free(figure->is_closed);
}

double figure_ball_distance(PlacedFigure first, PlacedFigure second) {
    if (figure_is_plane(second.figure))
        return figure_ball_distance(second, first);
    const Shape *a = first.figure->shape, *b = second.figure->shape;
    Vec3 centre =
        placement_to_own(first.placement, placement_to_world(second.placement, b->centre));
    double apart = figure_is_plane(first.figure) ? fabs(centre.z)
                                                 : vec3_distance(centre, a->centre) - a->radius;
    return apart - b->radius;
}
