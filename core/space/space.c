#include "space/space.h"

#include <string.h>

#include "base/memory.h"
#include "geometry/placement.h"
#include "space/cluster.h"

static bool take_elements(Space *space, const uint32_t *order) {
    const Maps *maps = space->maps;
    space->layout.elements = array_create(space->element_count, sizeof(Element));
    space->vertices = array_create(space->element_count, sizeof *space->vertices);
    if (!space->layout.elements || !space->vertices)
        return false;
    for (size_t e = 0; e < space->element_count; e++) {
        space->layout.elements[e] = maps->elements[order[e]];
        memcpy(space->vertices[e], maps->surface->elements[order[e]], sizeof *space->vertices);
    }
    return true;
}

Space *space_create(const Maps *maps, SpaceKind kind, const bool *left_out) {
    const Surface *surface = maps->surface;
    Space *space = calloc(1, sizeof *space);
    uint32_t *order = array_create(surface->element_count, sizeof *order);
    bool ok = space && order;
    if (ok) {
        *space = (Space){.maps = maps, .kind = maps->kind};
        for (uint32_t e = 0; e < surface->element_count; e++)
            if (!left_out || !left_out[e])
                order[space->element_count++] = e;
        ok = clusters_split(space, order) && take_elements(space, order) &&
             numbering_make((Connectivity){surface->corners, space->element_count,
                                           surface->vertex_count, *space->vertices},
                            space->kind.degree, kind, &space->numbering) &&
             clusters_describe(space);
    }
    free(order);
    if (ok)
        return space;
    space_destroy(space);
    return NULL;
}

void space_destroy(Space *space) {
    if (!space)
        return;
    for (size_t c = 0; c < space->cluster_count; c++)
        free(space->clusters[c].dofs);
    layout_destroy(&space->layout);
    numbering_destroy(&space->numbering);
    free(space->vertices);
    free(space->leaf_slots);
    free(space->clusters);
    free(space->leaves);
    free(space);
}

size_t space_count_dofs(const Surface *surface, int degree, SpaceKind kind, bool *is_empty) {
    Numbering numbering;
    bool ok = numbering_make((Connectivity){surface->corners, surface->element_count,
                                            surface->vertex_count, *surface->elements},
                             degree, kind, &numbering);
    size_t count = ok ? numbering.dof_count : 0;
    *is_empty = numbering.most_incidences == 0;
    numbering_destroy(&numbering);
    return count;
}

bool layout_move(const Space *space, const CasimirPlacement *motion, Layout *moved) {
    const Layout *own = &space->layout;
    const Maps *maps = space->maps;
    *moved = (Layout){malloc(space->element_count * sizeof(Element)),
                      array_create(maps->node_count, sizeof(MapNode)),
                      array_create(space->cluster_count, sizeof(Ball))};
    if (!moved->elements || !moved->nodes || !moved->balls) {
        layout_destroy(moved);
        return false;
    }
    for (size_t n = 0; n < maps->node_count; n++) {
        const MapNode *node = &maps->nodes[n];
        moved->nodes[n] = (MapNode){
            placement_to_world(motion, node->at),
            node->jacobian,
            {placement_turn(motion, node->tangents[0]), placement_turn(motion, node->tangents[1])}};
    }
    for (size_t c = 0; c < space->cluster_count; c++)
        moved->balls[c] =
            (Ball){placement_to_world(motion, own->balls[c].centre), own->balls[c].radius};
    for (size_t e = 0; e < space->element_count; e++) {
        Element element = own->elements[e];
        for (int c = 0; c < 3; c++)
            element.corners[c] = placement_to_world(motion, element.corners[c]);
        element.ball.centre = placement_to_world(motion, element.ball.centre);
        if (element.nodes)
            element.nodes = moved->nodes + (element.nodes - maps->nodes);
        moved->elements[e] = element;
    }
    return true;
}

void layout_destroy(Layout *layout) {
    free(layout->elements);
    free(layout->nodes);
    free(layout->balls);
    *layout = (Layout){0};
}
