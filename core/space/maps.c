#include "space/maps.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/simplex.h"

/* The edges' sagitta understates 1 / rho of a map by up to this factor. */
static const double BEND_MARGIN = 1.15;
/* The least 1 / rho of a radial map for each radian that it spans, however the ellipsoid is
 * stretched. */
static const double RADIAL_BEND = 0.3;

Element element_flat(const Vec3 corners[3], int count) {
    Element element = {.corners = {corners[0], corners[1], corners[count - 1]}};
    element.jacobian = vec3_norm(vec3_cross(element_flat_tangent(&element, count, 0),
                                            element_flat_tangent(&element, count, 1)));
    Ball *ball = &element.ball;
    for (int c = 0; c < count; c++)
        ball->centre = vec3_step(ball->centre, 1.0 / count, corners[c]);
    for (int c = 0; c < count; c++)
        ball->radius = max(ball->radius, vec3_distance(corners[c], ball->centre));
    return element;
}

/* Samples the true surface at the Lagrange nodes, and widens the element's bounds to hold it. */
static void sample_nodes(const Maps *maps, size_t index, Element *element, MapNode *nodes) {
    const Vec3 *c = element->corners;
    int degree = maps->kind.map_degree;
    for (int n = 0; n < maps->kind.map_nodes; n++) {
        const LagrangeNode node = lagrange_node(degree, n);
        double u = (double)node.steps[1] / degree, v = (double)node.steps[2] / degree;
        Vec3 at = vec3_sub(surface_point(maps->surface, index, u, v), maps->origin);
        Vec3 flat = vec3_step(vec3_lerp(c[0], c[1], u), v, vec3_sub(c[2], c[0]));
        nodes[n] = (MapNode){.at = at};
        element->bulge = max(element->bulge, vec3_distance(at, flat));
        element->ball.radius = max(element->ball.radius, vec3_distance(at, element->ball.centre));
    }
}

/* They are those of the interpolating map and not of the true surface, so that Stokes's theorem
 * holds on the mesh. */
static void find_tangents(const ElementKind *kind, Matrix derivatives, MapNode *nodes) {
    size_t count = (size_t)kind->map_nodes;
    for (size_t m = 1; m < count; m++) {
        Vec3 arm = vec3_sub(nodes[m].at, nodes[0].at);
        for (size_t axis = 0; axis < 2; axis++)
            for (size_t n = 0; n < count; n++)
                nodes[n].tangents[axis] = vec3_step(
                    nodes[n].tangents[axis], *matrix_at(derivatives, axis * count + n, m), arm);
    }
    for (size_t n = 0; n < count; n++) {
        if (kind->corners == 2)
            nodes[n].tangents[1] = (Vec3){0, 0, 1};
        nodes[n].jacobian = vec3_norm(vec3_cross(nodes[n].tangents[0], nodes[n].tangents[1]));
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
        if (chart->kind == CHART_BALL)
            bend = max(bend, RADIAL_BEND * vec3_distance(vec3_unit(chart->corners[c]),
                                                         vec3_unit(chart->corners[(c + 1) % 3])));
    }
    return BEND_MARGIN * bend;
}

/* p . (dp/dl1 x dp/dl2), where |p| = 1. */
static double solid_angle_at(const RadialMap *map, const double l[3]) {
    const Vec3 *v = map->vectors;
    Vec3 slopes[3], p = {0};
    for (int c = 0; c < 3; c++) {
        int next = (c + 1) % 3, last = (c + 2) % 3;
        slopes[c] = vec3_step(vec3_step(vec3_scale(v[c], 2 * l[c]), l[next], v[3 + c]), l[last],
                              v[3 + last]);
        p = vec3_step(p, l[c] / 2, slopes[c]);
    }
    return fabs(vec3_dot(p, triangle_normal(slopes)));
}

/* A quadratic with the values a and b at an edge's ends and m at its middle has 4 m - a - b for the
 * coefficient of l_c l_(c+1). */
static void make_radial(const Maps *maps, const Chart *chart, MapNode *nodes, RadialMap *map) {
    Vec3 axes = vec3_load(maps->surface->sizes.semi_axes), *v = map->vectors;
    for (int c = 0; c < 3; c++) {
        Vec3 ends = vec3_add(vec3_unit(chart->corners[c]), vec3_unit(chart->corners[(c + 1) % 3]));
        v[c] = vec3_unit(chart->corners[c]);
        v[3 + c] = vec3_sub(vec3_scale(vec3_unit(ends), 4), ends);
    }
    double area = (axes.x * axes.y + axes.y * axes.z + axes.z * axes.x) / 3;
    for (int n = 0; n < RADIAL_NODES; n++) {
        double l[3] = {0};
        l[n % 3] += 0.5;
        l[(n + n / 3) % 3] += 0.5;
        nodes[n] = (MapNode){vec3_scale(maps->origin, -1),
                             area * solid_angle_at(map, l),
                             {vec3_multiply(axes, v[n])}};
        if (n >= 3)
            nodes[n].jacobian =
                4 * nodes[n].jacobian - nodes[n - 3].jacobian - nodes[(n - 2) % 3].jacobian;
    }
}

static bool curve_elements(Maps *maps, size_t curved_count) {
    const Surface *surface = maps->surface;
    const ElementKind *kind = &maps->kind;
    maps->nodes = array_create(curved_count * (size_t)kind->map_nodes, sizeof(MapNode));
    RadialMap *radial = maps->radial_maps = array_create(curved_count, sizeof(RadialMap));
    Matrix derivatives = lagrange_derivatives(kind->corners, kind->map_degree);
    bool ok = maps->nodes && radial && derivatives.data;
    for (size_t e = 0; ok && e < surface->element_count; e++) {
        if (!surface_is_curved(surface, e))
            continue;
        Element *element = &maps->elements[e];
        MapNode *nodes = maps->nodes + maps->node_count;
        element->nodes = nodes;
        sample_nodes(maps, e, element, nodes);
        element->bend = bend_of(surface, e, element);
        if (surface->charts[e].kind == CHART_BALL) {
            make_radial(maps, &surface->charts[e], nodes, radial);
            element->radial = radial++;
        } else {
            find_tangents(kind, derivatives, nodes);
        }
        maps->node_count += element->radial ? RADIAL_NODES : (size_t)kind->map_nodes;
    }
    matrix_destroy(&derivatives);
    return ok;
}

Maps *maps_create(const Surface *surface, ElementKind kind, bool flat) {
    Maps *maps = calloc(1, sizeof *maps);
    if (!maps)
        return NULL;
    *maps = (Maps){.surface = surface,
                   .kind = kind,
                   .origin = surface->vertices[surface->elements[0][0]],
                   .elements = array_create(surface->element_count, sizeof(Element))};
    size_t curved_count = 0;
    for (size_t e = 0; maps->elements && e < surface->element_count; e++) {
        Vec3 corners[3];
        surface_corners(surface, e, corners);
        for (int c = 0; c < 3; c++)
            corners[c] = vec3_sub(corners[c], maps->origin);
        maps->elements[e] = element_flat(corners, surface->corners);
        curved_count += !flat && surface_is_curved(surface, e);
    }
    if (maps->elements && (curved_count == 0 || curve_elements(maps, curved_count)))
        return maps;
    maps_destroy(maps);
    return NULL;
}

void maps_destroy(Maps *maps) {
    if (!maps)
        return;
    free(maps->elements);
    free(maps->nodes);
    free(maps->radial_maps);
    free(maps);
}
