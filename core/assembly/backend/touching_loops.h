/* The loop of pair_loops.h over products of two faces' rules, in either precision. The including
 * file also defines vec_sum(). */
#ifndef CASIMIR_ASSEMBLY_BACKEND_TOUCHING_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_TOUCHING_LOOPS_H

#include "assembly/backend/linear_loops.h"

/* A RadialSeries, cut short. */
typedef struct RoundedSeries {
    int count;
    Real terms[MAX_SERIES_TERMS][2][RADIAL_FACTORS];
} RoundedSeries;

/* Over the places of the narrow face: the first two radial factors, each with that face's two
 * barycentric coordinates, and the third alone. */
typedef struct NarrowSums {
    Vec far[2], mixed[2], near;
} NarrowSums;

SPECIALISED void add_narrow(const Vec radial[RADIAL_FACTORS], Vec factor, const Real shares[3],
                            NarrowSums *sums) {
    Vec far = radial[0] * factor, mixed = radial[1] * factor;
    for (int b = 0; b < 2; b++) {
        sums->far[b] += far * shares[b];
        sums->mixed[b] += mixed * shares[b];
    }
    sums->near += radial[2] * factor * shares[2];
}

SPECIALISED void sum_series(const RoundedSeries *series, Vec x, int kinds,
                            Vec radial[2][RADIAL_FACTORS]) {
    for (int kind = 0; kind < kinds; kind++)
        for (int i = 0; i < RADIAL_FACTORS; i++)
            radial[kind][i] = (Vec){0} + series->terms[series->count - 1][kind][i];
    for (int n = series->count - 2; n >= 0; n--)
        for (int kind = 0; kind < kinds; kind++)
            for (int i = 0; i < RADIAL_FACTORS; i++)
                radial[kind][i] = radial[kind][i] * x + series->terms[n][kind][i];
}

/* The narrow face's places, from the wide one's first corner, and the weight times each of their
 * two coordinates and times 1. */
typedef struct NarrowPlaces {
    size_t count;
    struct {
        Real at[3], shares[3];
    } places[MAX_LINE_POINTS];
} NarrowPlaces;

SPECIALISED void take_narrow(const ReferencePoints *rule, Vec3 start, Vec3 along,
                             NarrowPlaces *narrow) {
    narrow->count = rule->count;
    for (size_t i = 0; i < rule->count; i++) {
        Vec3 at = vec3_step(start, rule->l[1][i], along);
        narrow->places[i].at[0] = (Real)at.x;
        narrow->places[i].at[1] = (Real)at.y;
        narrow->places[i].at[2] = (Real)at.z;
        for (int b = 0; b < 3; b++)
            narrow->places[i].shares[b] = (Real)(rule->weight[i] * (b < 2 ? rule->l[b][i] : 1));
    }
}

SPECIALISED Vector from_narrow(const NarrowPlaces *narrow, size_t i, Vector x) {
    const Real *at = narrow->places[i].at;
    return (Vector){x.x - at[0], x.y - at[1], x.z - at[2]};
}

SPECIALISED void sum_narrow(const NarrowPlaces *narrow, Vector x, Real k,
                            const RoundedSeries *series, int kernels, NarrowSums *sums) {
    Vec inverses[MAX_LINE_POINTS], exponents[MAX_LINE_POINTS];
    for (size_t i = 0; i < narrow->count; i++) {
        Vec square = dot(from_narrow(narrow, i, x), from_narrow(narrow, i, x));
        inverses[i] = vec_inverse_root(square);
        exponents[i] = square * k * inverses[i];
    }
    for (int kernel = 0; kernel < kernels; kernel++)
        sums[kernel] = (NarrowSums){0};
    for (size_t i = 0; i < narrow->count; i++) {
        Vec radial[2][RADIAL_FACTORS], inverse = inverses[i], square = inverse * inverse;
        Vector apart = from_narrow(narrow, i, x);
        const Vec factors[KERNEL_COUNT] = {inverse, square * (inverse * apart.x),
                                           square * (inverse * apart.y),
                                           square * (inverse * apart.z)};
        sum_series(series, exponents[i], kernels > 1 ? 2 : 1, radial);
        for (int kernel = 0; kernel < kernels; kernel++)
            add_narrow(radial[kernel > 0], factors[kernel], narrow->places[i].shares,
                       &sums[kernel]);
    }
}

/* To the sums of one kernel. steps has the stride there of each face's element. */
SPECIALISED void add_wide(const FaceProduct *faces, const NarrowSums *narrow, Vec weight,
                          const Vec l[3], const size_t steps[2], Vec *sums) {
    Vec mixed = narrow->mixed[0] + narrow->mixed[1];
    for (int a = 0; a < 3; a++) {
        Vec share = weight * l[a], *row = sums + faces->corners[0][a] * steps[0];
        for (int b = 0; b < 2; b++)
            row[faces->corners[1][b] * steps[1]] += share * narrow->far[b];
        row[3 * steps[1]] += share * mixed;
    }
    for (int b = 0; b < 2; b++)
        sums[3 * steps[0] + faces->corners[1][b] * steps[1]] += weight * narrow->mixed[b];
    sums[3 * (steps[0] + steps[1])] += weight * narrow->near;
}

/* The wide face's places fill the lanes. */
SPECIALISED void touch_product(const MomentJob *job, const FaceProduct *faces,
                               const RoundedSeries *series, int kernels, Vec (*sums)[4 * 4]) {
    const Vec3 *wide = job->elements[faces->wide_side]->corners,
               *other = job->elements[!faces->wide_side]->corners;
    const Vec3 origin = wide[faces->corners[0][0]], start = other[faces->corners[1][0]];
    const size_t steps[2] = {faces->wide_side ? 1 : 4, faces->wide_side ? 4 : 1};
    const ReferencePoints *rule = faces->rules[0];
    double scale = 1 / job->unit;
    NarrowPlaces places;
    take_narrow(faces->rules[1], vec3_scale(vec3_sub(start, origin), scale),
                vec3_scale(vec3_sub(other[faces->corners[1][1]], start), scale), &places);
    Vector u = in_all_lanes(vec3_sub(wide[faces->corners[0][1]], origin), scale),
           v = in_all_lanes(vec3_sub(wide[faces->corners[0][2]], origin), scale);
    for (size_t i = 0; i < rule->count; i += LANES) {
        Vec l[3], weight = load_scaled(rule->weight + i, 1);
        for (int c = 0; c < 3; c++)
            l[c] = load_scaled(rule->l[c] + i, 1);
        Vector x = {u.x * l[1] + v.x * l[2], u.y * l[1] + v.y * l[2], u.z * l[1] + v.z * l[2]};
        NarrowSums narrow[KERNEL_COUNT];
        sum_narrow(&places, x, (Real)job->green.k, series, kernels, narrow);
        for (int kernel = 0; kernel < kernels; kernel++)
            add_wide(faces, &narrow[kernel], kernel > 0 && faces->wide_side ? -weight : weight, l,
                     steps, sums[kernel]);
    }
}

static void touch_products(const MomentJob *job, const TouchingRule *rule,
                           double sums[KERNEL_COUNT][4][4]) {
    RoundedSeries series;
    Vec lanes[KERNEL_COUNT][4 * 4];
    series.count = rule->term_count;
    for (int n = 0; n < series.count; n++)
        for (int kind = 0; kind < 2; kind++)
            for (int i = 0; i < RADIAL_FACTORS; i++)
                series.terms[n][kind][i] = (Real)rule->series->terms[n][kind][i];
    for (int kernel = 0; kernel < job->matrix_count; kernel++)
        for (int n = 0; n < 4 * 4; n++)
            lanes[kernel][n] = (Vec){0};
    for (int f = 0; f < rule->count; f++)
        if (job->matrix_count == 1)
            touch_product(job, &rule->products[f], &series, 1, lanes);
        else
            touch_product(job, &rule->products[f], &series, KERNEL_COUNT, lanes);
    for (int kernel = 0; kernel < job->matrix_count; kernel++)
        for (int n = 0; n < 4 * 4; n++)
            sums[kernel][n / 4][n % 4] += vec_sum(lanes[kernel][n]) * (1 / (4 * M_PI));
}

#endif
