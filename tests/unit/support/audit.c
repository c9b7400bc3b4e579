#include "support/audit.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "support/check.h"

/* The six-point Gauss rule on [0, 1], by halves. */
enum { NODES = 6 };
static const double HALF_NODES[3] = {0.03376524289842399, 0.16939530676686776, 0.38069040695840156};
static const double HALF_WEIGHTS[3] = {0.08566224618958517, 0.1803807865240693, 0.2339569672863455};
static const double CORNERS[3][2] = {{0, 0}, {1, 0}, {0, 1}};

static double node(int i) {
    return i < 3 ? HALF_NODES[i] : 1 - HALF_NODES[i - 3];
}

static Vec3 derivative(const Surface *surface, size_t e, double u, double v, double du, double dv) {
    double step = surface_is_curved(surface, e) ? 1e-4 : 0.5;
    return vec3_scale(vec3_sub(surface_point(surface, e, u + step * du, v + step * dv),
                               surface_point(surface, e, u - step * du, v - step * dv)),
                      0.5 / step);
}

/* Outward, and as long as the Jacobian. */
static Vec3 normal_at(const Surface *surface, size_t e, double u, double v) {
    return vec3_cross(derivative(surface, e, u, v, 1, 0),
                      surface->corners == 3 ? derivative(surface, e, u, v, 0, 1) : (Vec3){0, 0, 1});
}

static void integrate(const Surface *surface, size_t e, const MeshDemand *demand, Audit *audit) {
    bool triangle = surface->corners == 3, folded = false;
    Vec3 middle = normal_at(surface, e, 1.0 / 3, triangle ? 1.0 / 3 : 0);
    double longest = 0;
    for (int c = 0; c < surface->corners; c++)
        longest =
            max(longest,
                vec3_distance(surface->vertices[surface->elements[e][c]],
                              surface->vertices[surface->elements[e][(c + 1) % surface->corners]]));
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < (triangle ? NODES : 1); j++) {
            double u = node(i), v = triangle ? (1 - u) * node(j) : 0;
            double weight = HALF_WEIGHTS[i % 3] * (triangle ? (1 - u) * HALF_WEIGHTS[j % 3] : 1);
            Vec3 point = surface_point(surface, e, u, v), normal = normal_at(surface, e, u, v);
            audit->area += weight * vec3_norm(normal);
            audit->volume += weight * vec3_dot(normal, point) / surface->corners;
            folded |= !(vec3_dot(normal, middle) > 0);
            if (demand)
                audit->excess = max(audit->excess, longest / demand->size(demand->context, point));
        }
    audit->folded += folded;
}

static void inspect_corners(const Surface *surface, size_t e, Audit *audit) {
    for (int c = 0; c < (surface->corners == 3 ? 3 : 2); c++) {
        const double *at = CORNERS[c], *next = CORNERS[surface->corners == 3 ? (c + 1) % 3 : 1 - c],
                     *last = CORNERS[(c + 2) % 3];
        audit->crack = max(audit->crack, vec3_distance(surface_point(surface, e, at[0], at[1]),
                                                       surface->vertices[surface->elements[e][c]]));
        audit->turning = max(audit->turning, vec3_angle(normal_at(surface, e, at[0], at[1]),
                                                        normal_at(surface, e, next[0], next[1])));
        if (surface->corners == 2)
            continue;
        double angle =
            180 / M_PI *
            vec3_angle(derivative(surface, e, at[0], at[1], next[0] - at[0], next[1] - at[1]),
                       derivative(surface, e, at[0], at[1], last[0] - at[0], last[1] - at[1]));
        audit->least_angle = min(audit->least_angle, angle);
        audit->greatest_angle = max(audit->greatest_angle, angle);
    }
}

/* A triangle's side or a segment's end, named by its vertices. */
typedef struct Side {
    uint64_t name;
    bool forward;
    Vec3 probe; /* a fixed way along from the lower vertex */
    double length;
} Side;

static int compare_sides(const void *a, const void *b) {
    uint64_t first = ((const Side *)a)->name, second = ((const Side *)b)->name;
    return (first > second) - (first < second);
}

static Side side_of(const Surface *surface, size_t e, int c) {
    uint64_t a = surface->elements[e][c];
    if (surface->corners == 2)
        return (Side){a, c == 0, surface->vertices[a], 1};
    uint64_t b = surface->elements[e][(c + 1) % 3];
    const double *from = CORNERS[c], *to = CORNERS[(c + 1) % 3], t = a < b ? 0.3 : 0.7;
    return (Side){
        a < b ? a << 32 | b : b << 32 | a, a < b,
        surface_point(surface, e, from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])),
        vec3_distance(surface->vertices[a], surface->vertices[b])};
}

static void inspect_sides(const Surface *surface, Audit *audit) {
    size_t corners = (size_t)surface->corners, count = corners * surface->element_count;
    Side *sides = calloc(count + 1, sizeof *sides);
    assert_non_null(sides);
    for (size_t i = 0; i < count; i++)
        sides[i] = side_of(surface, i / corners, (int)(i % corners));
    qsort(sides, count, sizeof *sides, compare_sides);
    audit->euler =
        (long)surface->vertex_count + (corners == 3 ? 1 : -1) * (long)surface->element_count;
    for (size_t i = 0, end = 0; i < count; i = end) {
        for (; end < count && sides[end].name == sides[i].name; end++)
            audit->crack = max(audit->crack, vec3_distance(sides[i].probe, sides[end].probe));
        audit->euler -= corners == 3;
        if (end == i + 1)
            audit->rim_length += sides[i].length;
        else
            audit->branching_edges += end > i + 2 || sides[i].forward == sides[i + 1].forward;
    }
    free(sides);
}

Audit audit_surface(const Surface *surface, const MeshDemand *demand) {
    Audit audit = {.least_angle = 180};
    for (size_t e = 0; e < surface->element_count; e++) {
        integrate(surface, e, demand, &audit);
        inspect_corners(surface, e, &audit);
    }
    inspect_sides(surface, &audit);
    return audit;
}
