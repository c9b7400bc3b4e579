/* The loops of backend.h over rules that pair their places, and the table of all loops. */
#ifndef CASIMIR_ASSEMBLY_BACKEND_PAIRED_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_PAIRED_LOOPS_H

#include "assembly/backend/loops.h"

/* The vector by which polynomial `index` of a trace is multiplied. A scalar is its x. */
SPECIALISED Vector trace_frame(Trace trace, const Located *p, int index) {
    const Vec one = (Vec){0} + 1.0;
    if (trace == TRACE_CURRENT)
        return p->tangents[index];
    if (trace == TRACE_NORMAL)
        return cross(p->tangents[0], p->tangents[1]);
    return (Vector){.x = trace == TRACE_VALUE ? p->weight : one};
}

/* Gives each matrix its kernel, times the weight. */
SPECIALISED void weigh_frames(const MomentJob *job, const Located p[2], Vec weight, Vec *kernels) {
    Vector apart = difference(p[0].at, p[1].at);
    Vec square = dot(apart, apart), value = vec_green(job->green, square) * weight, slope = value;
    bool has_slope = false;
    for (const MomentKind *kind = job->kinds; kind < job->kinds + job->kind_count; kind++) {
        if (kind->product != PRODUCT_GREEN && !has_slope)
            slope = vec_green(green_with(job->green, GREEN_SLOPE), square) * weight;
        has_slope |= kind->product != PRODUCT_GREEN;
        for (int i = 0; i < trace_polynomial_count(kind->traces[0]); i++)
            for (int j = 0; j < trace_polynomial_count(kind->traces[1]); j++) {
                Vector a = trace_frame(kind->traces[0], &p[0], i),
                       b = trace_frame(kind->traces[1], &p[1], j);
                *kernels++ = kind->product == PRODUCT_GREEN  ? value * dot(a, b)
                             : kind->product == PRODUCT_CURL ? slope * dot(apart, cross(b, a))
                             : trace_components(kind->traces[0]) == 3 ? slope * dot(apart, a) * b.x
                                                                      : slope * dot(apart, b) * a.x;
            }
    }
}

/* Gives the places i of both elements under a Duffy map, and the kernels there. */
SPECIALISED void weigh_pairs(const MomentJob *job, const PairedRule *rule, const DuffyMap *map,
                             size_t i, bool is_scalar, Vec l[2][3], Vec *kernels) {
    Located p[2];
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        for (int c = 0; c < 3; c++)
            l[side][c] = load(rule->places[side].l[c] + i) * map->scale + map->offsets[side][c];
        p[side] = locate_at(job->kind, job->elements[side], l[side], !is_scalar);
    }
    Vec weight = load(rule->places[0].weight + i) * map->weight;
    if (!is_scalar) {
        weigh_frames(job, p, weight, kernels);
        return;
    }
    Vector apart = difference(p[0].at, p[1].at);
    kernels[0] = vec_green(job->green, dot(apart, apart)) * weight *
                 (trace_frame(job->kinds->traces[0], &p[0], 0).x *
                  trace_frame(job->kinds->traces[1], &p[1], 0).x);
}

/* Rows are the first element's functions times each kernel, and columns the second's functions. */
typedef struct Batch {
    Vec *rows, *columns, *sums;
    int count, row_count, column_count;
} Batch;

static void batch_flush(Batch *batch) {
    const Batch b = *batch;
    for (int row = 0; row < b.row_count; row += MOMENT_TILE)
        for (int column = 0; column < b.column_count; column += MOMENT_TILE) {
            Vec tile[MOMENT_TILE][MOMENT_TILE] = {0};
            const Vec *left = b.rows + row, *right = b.columns + column;
            for (int n = 0; n < b.count; n++, left += b.row_count, right += b.column_count)
                for (int i = 0; i < MOMENT_TILE; i++)
                    for (int j = 0; j < MOMENT_TILE; j++)
                        tile[i][j] += left[i] * right[j];
            for (int i = 0; i < MOMENT_TILE; i++)
                for (int j = 0; j < MOMENT_TILE; j++)
                    b.sums[(row + i) * b.column_count + column + j] += tile[i][j];
        }
    batch->count = 0;
}

static Batch batch_begin(const MomentJob *job) {
    int functions = job->kind->functions, rows = job->matrix_count * functions;
    Batch batch = {.rows = job->room,
                   .row_count = (rows + MOMENT_TILE - 1) / MOMENT_TILE * MOMENT_TILE,
                   .column_count = (functions + MOMENT_TILE - 1) / MOMENT_TILE * MOMENT_TILE};
    batch.columns = batch.rows + MOMENT_BATCH * batch.row_count;
    batch.sums = batch.columns + MOMENT_BATCH * batch.column_count;
    memset(batch.sums, 0, sizeof(Vec) * batch.row_count * batch.column_count);
    for (int n = 0; n < MOMENT_BATCH; n++) {
        for (int f = rows; f < batch.row_count; f++)
            batch.rows[n * batch.row_count + f] = (Vec){0};
        for (int f = functions; f < batch.column_count; f++)
            batch.columns[n * batch.column_count + f] = (Vec){0};
    }
    return batch;
}

SPECIALISED void integrate_with(const MomentJob *given, const PairedRule *rule, bool is_scalar) {
    const MomentJob job = *given;
    int degree = job.kind->degree, functions = job.kind->functions,
        matrices = is_scalar ? 1 : job.matrix_count;
    Batch batch = batch_begin(given);
    for (size_t m = 0; m < rule->map_count; m++)
        for (size_t i = 0; i < rule->places[0].count; i += LANES) {
            Vec l[2][3], kernels[MAX_MOMENT_MATRICES];
            weigh_pairs(&job, rule, &rule->maps[m], i, is_scalar, l, kernels);
            Vec *rows = batch.rows + batch.count * batch.row_count;
            lagrange_at(degree, functions, l[0], rows);
            lagrange_at(degree, functions, l[1], batch.columns + batch.count * batch.column_count);
            for (int matrix = matrices - 1; matrix >= 0; matrix--)
                for (int a = 0; a < functions; a++)
                    rows[matrix * functions + a] = rows[a] * kernels[matrix];
            if (++batch.count == MOMENT_BATCH)
                batch_flush(&batch);
        }
    batch_flush(&batch);
    for (int a = 0; a < matrices * functions; a++)
        for (int b = 0; b < functions; b++)
            *matrix_at(job.moments, b, a) += vec_sum(batch.sums[a * batch.column_count + b]);
}

static void integrate(const MomentJob *job, const PairedRule *rule) {
    if (job->matrix_count == 1 && job->kinds->product == PRODUCT_GREEN &&
        trace_components(job->kinds->traces[0]) == 1)
        integrate_with(job, rule, true);
    else
        integrate_with(job, rule, false);
}

static void pair_up(const Fan *given, const ReferencePoints *own, const ReferencePoints *other) {
    const Fan fan = *given;
    const ReferencePoints from = *fan.others, fixed = *own, moving = *other;
    for (size_t i = 0, at = fixed.count; i < from.count; i += LANES, at += LANES) {
        Vec s = load(from.l[1] + i), t = load(from.l[2] + i);
        store(fixed.l[0] + at, (Vec){0} + fan.place.x);
        store(fixed.l[1] + at, (Vec){0} + fan.place.y);
        store(fixed.l[2] + at, (Vec){0} + fan.place.z);
        store(moving.l[0] + at, fan.origin.x + s * fan.u.x + t * fan.v.x);
        store(moving.l[1] + at, fan.origin.y + s * fan.u.y + t * fan.v.y);
        store(moving.l[2] + at, fan.origin.z + s * fan.u.z + t * fan.v.z);
        store(fixed.weight + at, load(from.weight + i) * fan.weight);
    }
}

static void touch(double k, const Element *const elements[2], const ReferencePoints places[2],
                  RadialRule radial, double moments[4][4]) {
    Vec sums[4][4];
#pragma GCC unroll 4
    for (int a = 0; a < 4; a++)
#pragma GCC unroll 4
        for (int b = 0; b < 4; b++)
            sums[a][b] = (Vec){0};
    for (size_t i = 0; i < places[0].count; i += LANES) {
        Vec l[2][3];
#pragma GCC unroll 4
        for (int side = 0; side < 2; side++)
#pragma GCC unroll 4
            for (int c = 0; c < 3; c++)
                l[side][c] = load(places[side].l[c] + i);
        Vector apart = difference(flat_point(elements[0], l[0]), flat_point(elements[1], l[1]));
        Vec square = dot(apart, apart);
        Vec inverse = vec_inverse_root(square), exponent = square * inverse * k;
        Vec weight = load(places[0].weight + i) * inverse, far = {0}, mixed = {0}, near = {0};
        for (int n = 0; n < radial.count; n++) {
            double xi = radial.at[n], share = radial.weight[n];
            Vec value = vec_decay(exponent * xi);
            far += value * (share * xi * xi);
            mixed += value * (share * xi * (1 - xi));
            near += value * (share * (1 - xi) * (1 - xi));
        }
        far *= weight;
        mixed *= weight;
        sums[3][3] += near * weight;
#pragma GCC unroll 4
        for (int a = 0; a < 3; a++) {
            sums[a][3] += mixed * l[0][a];
            sums[3][a] += mixed * l[1][a];
#pragma GCC unroll 4
            for (int b = 0; b < 3; b++)
                sums[a][b] += far * l[0][a] * l[1][b];
        }
    }
#pragma GCC unroll 4
    for (int a = 0; a < 4; a++)
#pragma GCC unroll 4
        for (int b = 0; b < 4; b++)
            moments[a][b] += vec_sum(sums[a][b]) * (1 / (4 * M_PI));
}

#define BACKEND_OF_LOOPS(name)                                                                     \
    {                                                                                              \
        name, lagrange, locate, tabulate, differentiate, tabulate_waves, combine, sum_gradient,    \
            find_pivot, integrate, pair_up, touch                                                  \
    }

#endif
