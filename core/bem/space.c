#include "bem/space.h"

#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/simplex.h"
#include "bem/cluster.h"
#include "bem/numbering.h"
#include "bem/quadrature/face.h"
#include "geometry/placement.h"

static double spanned(int corners, Vec3 u, Vec3 v) {
    return vec3_norm(corners == 3 ? vec3_cross(u, v) : u);
}

static Element flat_element(const Surface *surface, size_t index, Vec3 origin) {
    Element element = {0};
    MapNode *c = element.corners;
    for (int i = 0; i < 3; i++)
        c[i].at = vec3_sub(
            surface->vertices[surface->elements[index][i < surface->corners ? i : 1]], origin);
    c[0].jacobian = c[1].jacobian = c[2].jacobian =
        spanned(surface->corners, vec3_sub(c[1].at, c[0].at), vec3_sub(c[2].at, c[0].at));
    Face face;
    face_take(&face, &element, (1U << surface->corners) - 1);
    element.ball = face_ball(&face);
    return element;
}

/* By central differences. The Jacobian only weights the basis functions, and any smooth weight
 * gives a true Galerkin method; but congruent elements must get the same, whatever their corners'
 * order. */
static double jacobian_at(const Surface *surface, size_t index, double u, double v) {
    const double step = 1e-5;
    Vec3 along[2] = {{0}};
    for (int axis = 0; axis < surface->corners - 1; axis++) {
        double du = axis ? 0 : step, dv = axis ? step : 0;
        along[axis] = vec3_scale(vec3_sub(surface_point(surface, index, u + du, v + dv),
                                          surface_point(surface, index, u - du, v - dv)),
                                 0.5 / step);
    }
    return spanned(surface->corners, along[0], along[1]);
}

static void curve(const Space *space, const Surface *surface, size_t index, Element *element,
                  MapNode *nodes) {
    const MapNode *c = element->corners;
    int degree = space->kind.map_degree;
    element->nodes = nodes;
    for (int j = 0, n = 0; n < space->kind.map_nodes; j++)
        for (int i = 0; i + j <= degree; i++, n++) {
            double u = (double)i / degree, v = (double)j / degree;
            Vec3 at = vec3_sub(surface_point(surface, index, u, v), space->origin);
            Vec3 flat = vec3_step(vec3_lerp(c[0].at, c[1].at, u), v, vec3_sub(c[2].at, c[0].at));
            nodes[n] = (MapNode){at, jacobian_at(surface, index, u, v)};
            element->bulge = max(element->bulge, vec3_distance(at, flat));
            element->ball.radius =
                max(element->ball.radius, vec3_distance(at, element->ball.centre));
        }
}

/* Each edge counts for itself, since a long element may bend most across its width. */
static double bend_of(const Surface *surface, size_t index, const Element *element) {
    static const double MIDDLES[3][2] = {{0.5, 0}, {0.5, 0.5}, {0, 0.5}};
    double bend = element->bulge / element->ball.radius;
    Vec3 corners[3];
    surface_corners(surface, index, corners);
    const Chart *chart = &surface->charts[index];
    for (int c = 0; c < (surface->corners == 3 ? 3 : 1); c++) {
        Vec3 from = corners[c], to = corners[(c + 1) % 3],
             middle = surface_point(surface, index, MIDDLES[c][0], MIDDLES[c][1]);
        bend = max(bend,
                   2 * vec3_distance(middle, vec3_lerp(from, to, 0.5)) / vec3_distance(from, to));
        /* A radial map has poles one radian off its element, however an ellipsoid is stretched. */
        if (chart->kind == CHART_BALL)
            bend = max(bend, 0.3 * vec3_distance(vec3_unit(chart->corners[c]),
                                                 vec3_unit(chart->corners[(c + 1) % 3])));
    }
    return 1.15 * bend;
}

static void make_radial(const Space *space, const Surface *surface, const Chart *chart,
                        MapNode *nodes, RadialMap *map) {
    const double *axes = surface->sizes.semi_axes;
    const Vec3 *p = chart->corners;
    nodes[0] = (MapNode){vec3_scale(space->origin, -1), 0};
    for (int c = 0; c < 3; c++) {
        nodes[1 + c] = (MapNode){
            vec3_sub((Vec3){axes[0] * p[c].x, axes[1] * p[c].y, axes[2] * p[c].z}, space->origin),
            0};
        map->squares[c] = vec3_dot(p[c], p[c]);
        map->products[c] = 2 * vec3_dot(p[c], p[(c + 1) % 3]);
    }
    map->weight = fabs(vec3_dot(p[0], triangle_normal(p))) *
                  (axes[0] * axes[1] + axes[1] * axes[2] + axes[2] * axes[0]) / 3;
}

static bool make_elements(Space *space, const Surface *surface, const uint32_t *order, bool flat) {
    size_t count = space->element_count, map_nodes = (size_t)space->kind.map_nodes;
    for (size_t e = 0; e < count && !flat; e++)
        space->node_count += surface_is_curved(surface, e) ? map_nodes : 0;
    space->layout.elements = array_create(count, sizeof(Element));
    space->layout.nodes = array_create(space->node_count, sizeof(MapNode));
    space->vertices = array_create(count, sizeof *space->vertices);
    space->radial_maps = array_create(space->node_count / map_nodes, sizeof(RadialMap));
    if (!space->radial_maps || !space->layout.elements || !space->layout.nodes || !space->vertices)
        return false;
    space->origin = surface->vertices[surface->elements[0][0]];
    MapNode *nodes = space->layout.nodes;
    for (size_t e = 0; e < count; e++) {
        memcpy(space->vertices[e], surface->elements[order[e]], sizeof *space->vertices);
        space->layout.elements[e] = flat_element(surface, order[e], space->origin);
        if (!flat && surface_is_curved(surface, order[e])) {
            curve(space, surface, order[e], &space->layout.elements[e], nodes);
            space->layout.elements[e].bend = bend_of(surface, order[e], &space->layout.elements[e]);
            if (surface->charts[order[e]].kind == CHART_BALL) {
                RadialMap *map =
                    &space->radial_maps[(size_t)(nodes - space->layout.nodes) / map_nodes];
                make_radial(space, surface, &surface->charts[order[e]], nodes, map);
                space->layout.elements[e].radial = map;
            }
            nodes += map_nodes;
        }
    }
    return true;
}

Space *space_create(const Surface *surface, const ElementKind *kind, bool flat) {
    Space *space = calloc(1, sizeof *space);
    uint32_t *order = array_create(surface->element_count, sizeof *order);
    bool ok = space && order;
    if (ok) {
        space->kind = *kind;
        space->element_count = surface->element_count;
        space->unknowns =
            array_create(space->element_count * (size_t)kind->functions, sizeof(uint32_t));
        ok = space->unknowns && clusters_split(space, surface, order);
    }
    if (ok) {
        space->unknown_count = number_unknowns(surface, kind->degree, order, space->unknowns);
        ok = space->unknown_count && make_elements(space, surface, order, flat) &&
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
        free(space->clusters[c].unknowns);
    layout_destroy(&space->layout);
    free(space->radial_maps);
    free(space->vertices);
    free(space->unknowns);
    free(space->leaf_slots);
    free(space->clusters);
    free(space->leaves);
    free(space);
}

bool layout_move(const Space *space, const CasimirPlacement *motion, Layout *moved) {
    const Layout *own = &space->layout;
    *moved = (Layout){malloc(space->element_count * sizeof(Element)),
                      array_create(space->node_count, sizeof(MapNode)),
                      array_create(space->cluster_count, sizeof(Ball))};
    if (!moved->elements || !moved->nodes || !moved->balls) {
        layout_destroy(moved);
        return false;
    }
    for (size_t n = 0; n < space->node_count; n++)
        moved->nodes[n] =
            (MapNode){placement_to_world(motion, own->nodes[n].at), own->nodes[n].jacobian};
    for (size_t c = 0; c < space->cluster_count; c++)
        moved->balls[c] =
            (Ball){placement_to_world(motion, own->balls[c].centre), own->balls[c].radius};
    for (size_t e = 0; e < space->element_count; e++) {
        Element element = own->elements[e];
        for (int c = 0; c < 3; c++)
            element.corners[c].at = placement_to_world(motion, element.corners[c].at);
        element.ball.centre = placement_to_world(motion, element.ball.centre);
        if (element.nodes)
            element.nodes = moved->nodes + (element.nodes - own->nodes);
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
