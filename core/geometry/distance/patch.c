#include "geometry/distance/patch.h"

#include <float.h>

#include "base/simplex.h"

static const double NODES[6][3] = {{1, 0, 0},     {0, 1, 0},     {0, 0, 1},
                                   {0.5, 0.5, 0}, {0, 0.5, 0.5}, {0.5, 0, 0.5}};

static Vec3 chord_middle(const Patch *patch, int edge) {
    return vec3_lerp(patch->points[edge], patch->points[(edge + 1) % 3], 0.5);
}

/* The symmetric bilinear form whose diagonal is the patch. At two corners of a sub-triangle it is
 * the control point of the edge between them. */
static Vec3 blossom(const Patch *patch, const double s[3], const double t[3]) {
    Vec3 sum = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        sum = vec3_step(sum, s[i] * t[i], patch->points[i]);
        sum = vec3_step(sum, s[i] * t[j] + s[j] * t[i], patch->points[3 + i]);
    }
    return sum;
}

static Vec3 chart_coordinates(const Chart *chart, const double l[3]) {
    const Vec3 *c = chart->corners;
    return vec3_step(vec3_lerp(c[0], c[1], l[1]), l[2], vec3_sub(c[2], c[0]));
}

/* The remainder is nearly a cubic that vanishes at the six nodes. Such a cubic peaks near 0.21 and
 * 0.79 of an edge, or near the centroid. */
static void sample_chart(const Surface *surface, const Chart *chart, Patch *patch) {
    static const double PEAKS[7][3] = {{0.79, 0.21, 0},
                                       {0.21, 0.79, 0},
                                       {0, 0.79, 0.21},
                                       {0, 0.21, 0.79},
                                       {0.21, 0, 0.79},
                                       {0.79, 0, 0.21},
                                       {1 / 3.0, 1 / 3.0, 1 / 3.0}};
    const double margin = 2;
    *patch = (Patch){.count = 6, .surface = surface, .chart = *chart};
    Vec3 nodes[6];
    for (int i = 0; i < 6; i++)
        nodes[i] = chart_point(surface, chart, chart_coordinates(chart, NODES[i]));
    for (int i = 0; i < 3; i++) {
        patch->points[i] = nodes[i];
        patch->points[3 + i] = quadratic_control(nodes, i);
    }
    Vec3 normal = triangle_normal(nodes);
    double area = vec3_norm(normal), rounding = 8 * DBL_EPSILON * vec3_norm(nodes[0]);
    for (int i = 0; i < 7; i++) {
        Vec3 off = vec3_sub(chart_point(surface, chart, chart_coordinates(chart, PEAKS[i])),
                            blossom(patch, PEAKS[i], PEAKS[i]));
        patch->remainder = max(patch->remainder, margin * (vec3_norm(off) - rounding));
        if (area > 0)
            patch->normal_remainder = max(patch->normal_remainder,
                                          margin * (fabs(vec3_dot(off, normal)) / area - rounding));
    }
}

void patch_load(const Surface *surface, size_t element, Patch *patch) {
    if (!surface->quadratics && surface_is_curved(surface, element)) {
        sample_chart(surface, &surface->charts[element], patch);
        return;
    }
    patch_begin(patch, surface->corners);
    for (int i = 0; i < surface->corners; i++)
        patch->points[i] = surface->vertices[surface->elements[element][i]];
    for (int i = 0; surface->quadratics && i < 3; i++)
        patch->points[patch->count++] = quadratic_control(surface->quadratics[element], i);
}

double patch_overhang(const Patch *patch, Vec3 direction) {
    if (patch->remainder == 0)
        return 0;
    Vec3 normal = triangle_normal(patch->points);
    double aside = vec3_norm(vec3_cross(direction, normal)) / vec3_norm(normal);
    return aside < 1 ? patch->normal_remainder + aside * patch->remainder : patch->remainder;
}

/* The offset is the sum over the edges of 2 l_i l_j (control point - middle of the chord), in
 * barycentric coordinates l, and those weights add up to 2/3 at most. */
double patch_bulge(const Patch *patch) {
    double offset = 0;
    for (int i = 3; i < patch->count; i++)
        offset = max(offset, vec3_distance(patch->points[i], chord_middle(patch, i - 3)));
    return offset * 2 / 3 + patch->remainder;
}

double patch_span(const Patch *patch) {
    double span = 0;
    for (int i = 1; i < patch->count; i++)
        span = max(span, vec3_distance(patch->points[i], patch->points[0]));
    return span + patch->remainder;
}

/* The height is a quadratic in the barycentric coordinates, so it is greatest at a corner, at the
 * top of an edge, or at an inner summit. */
Vec3 patch_support(const Patch *patch, Vec3 direction) {
    double h[6] = {0};
    int corner = 0;
    for (int i = 1; i < patch->count; i++) {
        h[i] = vec3_dot(vec3_sub(patch->points[i], patch->points[0]), direction);
        corner = i < 3 && h[i] > h[corner] ? i : corner;
    }
    if (patch->count < 6)
        return patch->points[corner];
    /* 2 h3 u + 2 h5 v - (a u^2 + 2 b u v + c v^2) */
    double a = 2 * h[3] - h[1], b = h[3] + h[5] - h[4], c = 2 * h[5] - h[2];
    double determinant = a * c - b * b, top = h[corner], place[3] = {0};
    place[corner] = 1;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        double rise = h[3 + i] - h[i], fall = h[3 + i] - h[j];
        double t = rise > 0 && fall > 0 ? rise / (rise + fall) : 0;
        if (h[i] + t * rise > top) {
            top = h[i] + t * rise;
            place[i] = 1 - t;
            place[j] = t;
            place[3 - i - j] = 0;
        }
    }
    if (a > 0 && determinant > 0) {
        double u = (c * h[3] - b * h[5]) / determinant, v = (a * h[5] - b * h[3]) / determinant;
        const double summit[3] = {1 - u - v, u, v};
        if (u > 0 && v > 0 && u + v < 1 &&
            u * (2 * h[3] - a * u - 2 * b * v) + v * (2 * h[5] - c * v) > top)
            return blossom(patch, summit, summit);
    }
    return blossom(patch, place, place);
}

void patch_quarter(const Patch *patch, int which, Patch *quarter) {
    static const int QUARTERS[4][3] = {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}};
    if (patch->surface) {
        Chart chart = patch->chart;
        for (int i = 0; i < 3; i++)
            chart.corners[i] = chart_coordinates(&patch->chart, NODES[QUARTERS[which][i]]);
        sample_chart(patch->surface, &chart, quarter);
        return;
    }
    patch_begin(quarter, 6);
    for (int i = 0; i < 3; i++) {
        const double *corner = NODES[QUARTERS[which][i]];
        quarter->points[i] = blossom(patch, corner, corner);
        quarter->points[3 + i] = blossom(patch, corner, NODES[QUARTERS[which][(i + 1) % 3]]);
    }
}
