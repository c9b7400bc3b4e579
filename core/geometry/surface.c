#include "geometry/surface.h"

#include "base/memory.h"
#include "base/simplex.h"

/* A disk is a flat polygon of this share of its radius, and a curved ring around that. */
static const double INNER_POLYGON = 0.55;

Surface *surface_create(int corners) {
    Surface *surface = calloc(1, sizeof *surface);
    if (surface)
        surface->corners = corners;
    return surface;
}

Surface *surface_create_like(const Surface *model) {
    Surface *surface = surface_create(model->corners);
    if (surface) {
        surface->sizes = model->sizes;
        surface->quadratics = model->quadratics;
        surface->closed = model->closed;
    }
    return surface;
}

Surface *surface_copy(const Surface *surface) {
    Surface *copy = surface_create_like(surface);
    if (!copy)
        return NULL;
    surface_reserve(copy, surface->vertex_count, surface->element_count);
    for (size_t v = 0; v < surface->vertex_count; v++)
        surface_add_vertex(copy, surface->vertices[v]);
    for (size_t e = 0; e < surface->element_count; e++) {
        const uint32_t *corners = surface->elements[e];
        surface_add_element(copy, corners[0], corners[1], corners[2],
                            surface->charts ? &surface->charts[e] : NULL);
    }
    return copy;
}

void surface_destroy(Surface *surface) {
    if (!surface)
        return;
    free(surface->vertices);
    free(surface->elements);
    free(surface->charts);
    free(surface);
}

void surface_reserve(Surface *surface, size_t vertex_count, size_t element_count) {
    surface->failed |= !array_reserve(&surface->vertices, &surface->vertex_capacity, vertex_count,
                                      sizeof *surface->vertices) ||
                       !array_reserve(&surface->elements, &surface->element_capacity, element_count,
                                      sizeof *surface->elements);
}

uint32_t surface_add_vertex(Surface *surface, Vec3 vertex) {
    surface->failed |= !array_reserve(&surface->vertices, &surface->vertex_capacity,
                                      surface->vertex_count + 1, sizeof vertex);
    if (surface->failed)
        return 0;
    surface->vertices[surface->vertex_count] = vertex;
    return (uint32_t)surface->vertex_count++;
}

void surface_add_element(Surface *surface, uint32_t a, uint32_t b, uint32_t c, const Chart *chart) {
    size_t count = surface->element_count;
    surface->failed |= !array_reserve(&surface->elements, &surface->element_capacity, count + 1,
                                      sizeof *surface->elements) ||
                       (chart && !array_reserve(&surface->charts, &surface->chart_capacity,
                                                count + 1, sizeof *chart));
    if (surface->failed)
        return;
    surface->elements[count][0] = a;
    surface->elements[count][1] = b;
    surface->elements[count][2] = c;
    if (chart)
        surface->charts[count] = *chart;
    surface->element_count++;
}

static Vec3 quadratic_point(const Vec3 nodes[6], double u, double v) {
    const double l[3] = {1 - u - v, u, v};
    Vec3 point = nodes[0];
    for (int c = 0; c < 3; c++) {
        point = vec3_step(point, l[c] * (2 * l[c] - 1), vec3_sub(nodes[c], nodes[0]));
        point = vec3_step(point, 4 * l[c] * l[(c + 1) % 3], vec3_sub(nodes[3 + c], nodes[0]));
    }
    return point;
}

static Vec3 on_circle(double radius, double sectors, double height) {
    double angle = sectors * (2 * M_PI / SECTORS);
    return (Vec3){radius * cos(angle), radius * sin(angle), height};
}

Vec3 chart_point(const Surface *surface, const Chart *chart, Vec3 coordinates) {
    const CasimirShapeSpec *sizes = &surface->sizes;
    const double *axes = sizes->semi_axes, x = coordinates.x, y = coordinates.y, z = coordinates.z;
    switch (chart->kind) {
    case CHART_BALL: {
        Vec3 unit = vec3_unit(coordinates);
        return (Vec3){axes[0] * unit.x, axes[1] * unit.y, axes[2] * unit.z};
    }
    case CHART_TORUS: {
        double radius = sizes->major_radius + sizes->minor_radius * cos(y);
        return (Vec3){radius * cos(x), radius * sin(x), sizes->minor_radius * sin(y)};
    }
    case CHART_TUBE:
        return on_circle(sizes->radius, x, z);
    case CHART_RING: {
        double inner = INNER_POLYGON * sizes->radius, sector = chart->index;
        return vec3_lerp(
            vec3_lerp(on_circle(inner, sector, z), on_circle(inner, sector + 1, z), x - sector),
            on_circle(sizes->radius, x, z), y);
    }
    case CHART_QUADRATIC:
        return quadratic_point(surface->quadratics[chart->index], x, y);
    case CHART_ARC:
        return (Vec3){axes[0] * cos(x), axes[1] * sin(x), 0};
    default:
        return coordinates;
    }
}

Vec3 surface_point(const Surface *surface, size_t element, double u, double v) {
    Vec3 flat[3];
    surface_corners(surface, element, flat);
    bool curved = surface_is_curved(surface, element);
    const Vec3 *c = curved ? surface->charts[element].corners : flat;
    Vec3 blend = vec3_step(vec3_lerp(c[0], c[1], u), v, vec3_sub(c[2], c[0]));
    return curved ? chart_point(surface, &surface->charts[element], blend) : blend;
}

double surface_area(const Surface *surface) {
    double area = 0;
    for (size_t e = 0; e < surface->element_count; e++) {
        Vec3 corners[3];
        surface_corners(surface, e, corners);
        area += surface->corners == 3 ? vec3_norm(triangle_normal(corners)) / 2
                                      : vec3_distance(corners[0], corners[1]);
    }
    return area;
}
