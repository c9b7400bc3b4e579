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
        surface->polynomials = model->polynomials;
        surface->revolution = model->revolution;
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

/* (sin(s a) / sin(a) - s) / (s (1 - s)) for a sector's angle a, by the sine's series. */
static double arc_excess(double s) {
    const double angle = 2 * M_PI / SECTORS;
    double sum = 0, coefficient = -angle, powers = 0; /* 1 + s + ... + s^(2 k - 1) */
    for (int k = 1; k <= 8; k++) {
        coefficient *= -angle * angle / (2 * k * (2 * k + 1));
        powers = 1 + s + s * s * powers;
        sum += coefficient * powers;
    }
    return sum / sin(angle);
}

/* Polar coordinates are singular on the axis. So a triangle is first bent into a sector of the unit
 * disk by the blending of Szabo and Babuska (1991), which is analytic. A smooth cap is an analytic
 * function on that disk. A pointed one is not: its height is taken linear on the triangle, which
 * keeps its rim and point, and leaves it within 2% of its radius from the cone. */
static Vec3 cap_point(const ContourPiece *cap, const Chart *chart, double out, double across) {
    double l1 = (out - across) / 2, l2 = (out + across) / 2, s = (1 + across) / 2;
    double sector = chart->index % SECTORS;
    Vec3 disk = vec3_add(on_circle(l1 + l1 * l2 * arc_excess(1 - s), sector, 0),
                         on_circle(l2 + l1 * l2 * arc_excess(s), sector + 1, 0));
    if (chart->kind == CHART_POINT)
        return (Vec3){cap->to.x * disk.x, cap->to.x * disk.y,
                      cap->from.y + out * (cap->to.y - cap->from.y)};
    double share = vec3_norm(disk);
    Vec3 meridian = contour_point(cap, share);
    double scale = share > 0 ? meridian.x / share : 0;
    return (Vec3){scale * disk.x, scale * disk.y, meridian.y};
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
    case CHART_ZONE: {
        Vec3 meridian = contour_point(&surface->revolution->zones[chart->index / SECTORS].piece, y);
        return on_circle(meridian.x, x, meridian.y);
    }
    case CHART_CAP:
    case CHART_POINT:
        return cap_point(&surface->revolution->zones[chart->index / SECTORS].cap, chart, x, y);
    case CHART_POLYNOMIAL:
        return polynomial_point(&surface->polynomials[chart->index], x, y);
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
