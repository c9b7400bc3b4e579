/* The loops of pair_loops.h over rules that pair their places, in either precision, and the table
 * of all such loops. The including file also defines vec_sum(). */
#ifndef CASIMIR_ASSEMBLY_BACKEND_PAIRED_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_PAIRED_LOOPS_H

#include "assembly/backend/touching_loops.h"

enum { BATCH_ROOM = MOMENT_BATCH + WIDEST_VECTOR, BATCH_VECTORS = MOMENT_BATCH / LANES };

/* Added to squares of distances, this keeps 1 / r^3 within the range of floats. */
static const Real LEAST_SQUARE = (Real)(sizeof(Real) < sizeof(double) ? 1e-24 : 0);

/* The rows of a side's frames: the vectors by which a trace's polynomials are multiplied. */
enum { ROW_DENSITY, ROW_ONE, ROW_NORMAL, ROW_TANGENTS = 5, FRAME_ROWS = 11 };

typedef Vec Row[BATCH_VECTORS];

/* Pairs of places, which go through each step together. Their geometry is found in doubles. */
typedef struct Batch {
    _Alignas(sizeof(double) * WIDEST_VECTOR) double l[2][3][BATCH_ROOM];
    double weights[BATCH_ROOM], ones[BATCH_ROOM];
    double points[2][4][BATCH_ROOM], map[FRAME_COLUMNS][BATCH_ROOM];
    Row apart[3], values, slopes, frames[2][FRAME_ROWS];
    const MomentJob *job;
    bool has_trace[2][TRACE_COUNT], has_gradient;
    size_t count, vectors;
    Row *functions[2], *weighted;
    Vec *sums; /* of each matrix, by the first element's functions and then the second's */
} Batch;

SPECIALISED Vector vector_at(const Row *rows, size_t n) {
    return (Vector){rows[0][n], rows[1][n], rows[2][n]};
}

static void locate_side(Batch *batch, int side) {
    const MomentJob *job = batch->job;
    const bool *has = batch->has_trace[side];
    bool with_tangents = has[TRACE_NORMAL] || has[TRACE_CURRENT];
    double(*l)[BATCH_ROOM] = batch->l[side], (*at)[BATCH_ROOM] = batch->points[side];
    size_t count = batch->vectors * LANES;
    const Matrix map = {batch->map[0], count, FRAME_COLUMNS, BATCH_ROOM};
    job->backend->locate(job->kind, job->elements[side],
                         &(ReferencePoints){{l[0], l[1], l[2]}, batch->ones, count},
                         &(Points){at[0], at[1], at[2], at[3], count}, with_tangents ? &map : NULL);
    Row *frames = batch->frames[side];
    const double *density = with_tangents ? batch->map[FRAME_WEIGHT] : at[3], scale = 1 / job->unit;
    for (size_t n = 0; has[TRACE_VALUE] && n < batch->vectors; n++)
        frames[ROW_DENSITY][n] = load_scaled(density + n * LANES, scale * scale);
    for (size_t row = 0; with_tangents && row < 6; row++)
        for (size_t n = 0; n < batch->vectors; n++)
            frames[ROW_TANGENTS + row][n] =
                load_scaled(batch->map[FRAME_TANGENTS + row] + n * LANES, scale);
    for (size_t n = 0; has[TRACE_NORMAL] && n < batch->vectors; n++) {
        Vector normal =
            cross(vector_at(frames + ROW_TANGENTS, n), vector_at(frames + ROW_TANGENTS + 3, n));
        frames[ROW_NORMAL][n] = normal.x;
        frames[ROW_NORMAL + 1][n] = normal.y;
        frames[ROW_NORMAL + 2][n] = normal.z;
    }
}

/* Leaves g and g_1, times the weights. */
static void weigh_pairs(Batch *batch) {
    size_t vectors = batch->vectors;
    for (size_t n = 0; n < vectors; n++) {
        for (size_t axis = 0; axis < 3; axis++) {
            double apart[LANES];
            for (size_t lane = 0, i = n * LANES; lane < LANES; lane++, i++)
                apart[lane] = batch->points[0][axis][i] - batch->points[1][axis][i];
            batch->apart[axis][n] = load_scaled(apart, 1 / batch->job->unit);
        }
        batch->values[n] =
            dot(vector_at(batch->apart, n), vector_at(batch->apart, n)) + LEAST_SQUARE;
    }
    evaluate_green(&batch->job->green, batch->has_gradient, vectors, batch->values, batch->slopes);
    for (size_t n = 0; n < vectors; n++) {
        Vec weight = load_scaled(batch->weights + n * LANES, 1);
        batch->values[n] *= weight;
        batch->slopes[n] *= weight;
    }
}

SPECIALISED void find_functions_of(Batch *batch, int side, int degree, int functions) {
    for (size_t n = 0; n < batch->vectors; n++) {
        Vec l[3], found[MAX_FUNCTIONS];
        for (int c = 0; c < 3; c++)
            l[c] = load_scaled(batch->l[side][c] + n * LANES, 1);
        lagrange_at(degree, functions, l, found);
        for (int f = 0; f < functions; f++)
            batch->functions[side][f][n] = found[f];
    }
}

/* The usual degrees on triangles are unrolled. */
static void find_functions(Batch *batch, int side) {
    const ElementKind *kind = batch->job->kind;
    if (kind->corners == 3 && kind->degree == 2)
        find_functions_of(batch, side, 2, 6);
    else if (kind->corners == 3 && kind->degree == 3)
        find_functions_of(batch, side, 3, 10);
    else if (kind->corners == 3 && kind->degree == 4)
        find_functions_of(batch, side, 4, 15);
    else
        find_functions_of(batch, side, kind->degree, kind->functions);
}

static void add_matrix(Batch *batch, size_t matrix, const Vec *restrict kernel) {
    size_t functions = (size_t)batch->job->kind->functions, vectors = batch->vectors;
    const Row *restrict first = batch->functions[0];
    Row *restrict weighted = batch->weighted;
    for (size_t f = 0; f < functions; f++)
        for (size_t n = 0; n < vectors; n++)
            weighted[f][n] = first[f][n] * kernel[n];
    add_lane_products((LaneRows){weighted[0], functions, vectors, BATCH_VECTORS},
                      (LaneRows){batch->functions[1][0], functions, vectors, BATCH_VECTORS},
                      batch->sums + matrix * functions * functions);
}

static const Row *frame_of(const Batch *batch, int side, Trace trace, int polynomial) {
    static const int ROWS[TRACE_COUNT] = {[TRACE_VALUE] = ROW_DENSITY,
                                          [TRACE_CHARGE] = ROW_ONE,
                                          [TRACE_NORMAL] = ROW_NORMAL,
                                          [TRACE_CURRENT] = ROW_TANGENTS};
    return batch->frames[side] + ROWS[trace] + 3 * polynomial;
}

static void find_kernel_by_parts(const Batch *batch, Integral integral, const Row *a, const Row *b,
                                 Vec *restrict kernel) {
    ProductPart parts[MAX_PRODUCT_PARTS];
    int count = product_expand(integral.product, integral.traces, parts);
    memset(kernel, 0, batch->vectors * sizeof *kernel);
    for (const ProductPart *part = parts; part < parts + count; part++)
        for (size_t n = 0; n < batch->vectors; n++) {
            Vec green = batch->values[n];
            if (part->kernel)
                green = batch->slopes[n] * batch->apart[part->kernel - 1][n];
            kernel[n] +=
                (Real)part->sign * green * a[part->components[0]][n] * b[part->components[1]][n];
        }
}

/* The products of own blocks, where most of the time goes, are written out. */
static void find_kernel(const Batch *batch, Integral integral, const Row *a, const Row *b,
                        Vec *restrict kernel) {
    bool first_is_vector = trace_components(integral.traces[0]) == 3;
    if (product_has_axis(integral.product)) {
        find_kernel_by_parts(batch, integral, a, b, kernel);
        return;
    }
    for (size_t n = 0; n < batch->vectors; n++)
        if (integral.product == PRODUCT_GREEN && first_is_vector)
            kernel[n] = batch->values[n] * dot(vector_at(a, n), vector_at(b, n));
        else if (integral.product == PRODUCT_GREEN)
            kernel[n] = batch->values[n] * a[0][n] * b[0][n];
        else if (integral.product == PRODUCT_CURL)
            kernel[n] = batch->slopes[n] *
                        dot(vector_at(batch->apart, n), cross(vector_at(b, n), vector_at(a, n)));
        else
            kernel[n] = batch->slopes[n] * (first_is_vector ? b : a)[0][n] *
                        dot(vector_at(batch->apart, n), vector_at(first_is_vector ? a : b, n));
}

static void add_matrices(Batch *batch) {
    const MomentJob *job = batch->job;
    Row kernel;
    size_t matrix = 0;
    for (int index = 0; index < job->integral_count; index++) {
        Integral integral = job->integrals[index];
        for (int i = 0; i < trace_polynomial_count(integral.traces[0]); i++)
            for (int j = 0; j < trace_polynomial_count(integral.traces[1]); j++) {
                find_kernel(batch, integral, frame_of(batch, 0, integral.traces[0], i),
                            frame_of(batch, 1, integral.traces[1], j), kernel);
                add_matrix(batch, matrix++, kernel);
            }
    }
    if (job->integral_count == 0)
        add_matrix(batch, matrix++, batch->values);
    for (; matrix < (size_t)job->matrix_count; matrix++) {
        for (size_t n = 0; n < batch->vectors; n++)
            kernel[n] = batch->slopes[n] * batch->apart[matrix - 1][n];
        add_matrix(batch, matrix, kernel);
    }
}

static void batch_flush(Batch *batch) {
    batch->vectors = vectors_for(batch->count);
    for (size_t i = batch->count; i < batch->vectors * LANES; i++) {
        for (int row = 0; row < 6; row++)
            batch->l[row / 3][row % 3][i] = batch->l[row / 3][row % 3][0];
        batch->weights[i] = 0;
    }
    for (int side = 0; side < 2; side++) {
        locate_side(batch, side);
        find_functions(batch, side);
    }
    weigh_pairs(batch);
    add_matrices(batch);
    batch->count = 0;
}

static void batch_begin(const MomentJob *job, Batch *batch) {
    size_t functions = (size_t)job->kind->functions;
    batch->job = job;
    batch->count = 0;
    batch->has_gradient = job->integral_count == 0 && job->matrix_count > 1;
    memset(batch->has_trace, 0, sizeof batch->has_trace);
    for (int i = 0; i < job->integral_count; i++) {
        batch->has_gradient |= product_has_gradient(job->integrals[i].product);
        for (int side = 0; side < 2; side++)
            batch->has_trace[side][job->integrals[i].traces[side]] = true;
    }
    for (size_t i = 0; i < BATCH_ROOM; i++)
        batch->ones[i] = 1;
    for (size_t n = 0; n < BATCH_VECTORS; n++)
        batch->frames[0][ROW_ONE][n] = batch->frames[1][ROW_ONE][n] = (Vec){0} + 1;
    batch->functions[0] = job->room;
    batch->functions[1] = batch->functions[0] + functions;
    batch->weighted = batch->functions[1] + functions;
    batch->sums = memset(batch->weighted + functions, 0,
                         (size_t)job->matrix_count * functions * functions * sizeof(Vec));
}

/* to = scale from + offset, in whole runs. */
SPECIALISED void map_run(const double *from, double scale, double offset, size_t count,
                         double *to) {
    for (size_t at = 0; at < count; at += WIDEST_VECTOR) {
        double run[WIDEST_VECTOR];
        for (size_t i = 0; i < WIDEST_VECTOR; i++)
            run[i] = from[at + i] * scale + offset;
        memcpy(to + at, run, sizeof run);
    }
}

static void batch_add(Batch *batch, const ReferencePoints places[2], const DuffyMap *map) {
    for (size_t first = 0, count; first < places->count; first += count) {
        count = min_size(places->count - first, MOMENT_BATCH - batch->count);
        for (int side = 0; side < 2; side++)
            for (int c = 0; c < 3; c++)
                map_run(places[side].l[c] + first, map->scale, map->offsets[side][c], count,
                        batch->l[side][c] + batch->count);
        map_run(places->weight + first, map->weight, 0, count, batch->weights + batch->count);
        batch->count += count;
        if (batch->count == MOMENT_BATCH)
            batch_flush(batch);
    }
}

static void integrate(const MomentJob *job, const PairedRule *rule) {
    size_t functions = (size_t)job->kind->functions;
    Batch batch;
    batch_begin(job, &batch);
    for (size_t m = 0; m < rule->map_count; m++)
        batch_add(&batch, rule->places, &rule->maps[m]);
    if (batch.count > 0)
        batch_flush(&batch);
    for (size_t a = 0; a < (size_t)job->matrix_count * functions; a++)
        for (size_t b = 0; b < functions; b++)
            *matrix_at(job->moments, b, a) += vec_sum(batch.sums[a * functions + b]);
}

/* Sums over the radial rule, with xi^2, xi (1 - xi) and (1 - xi)^2. */
typedef struct RadialSums {
    Vec far, mixed, near;
} RadialSums;

SPECIALISED void add_radial(RadialSums *sums, Vec value, const Real shares[3]) {
    sums->far += value * shares[0];
    sums->mixed += value * shares[1];
    sums->near += value * shares[2];
}

SPECIALISED void add_factors(RadialSums radial, Vec weight, Vec l[2][3], Vec sums[4][4]) {
    Vec far = radial.far * weight, mixed = radial.mixed * weight;
    sums[3][3] += radial.near * weight;
    for (int a = 0; a < 3; a++) {
        sums[a][3] += mixed * l[0][a];
        sums[3][a] += mixed * l[1][a];
        for (int b = 0; b < 3; b++)
            sums[a][b] += far * l[0][a] * l[1][b];
    }
}

/* The corners' coordinates are counted from any one point, and negated on the second side. */
SPECIALISED Vec flat_difference(double corners[2][3], const ReferencePoints places[2], size_t i) {
    double apart[LANES] = {0};
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < 3; c++)
            for (size_t lane = 0; lane < LANES; lane++)
                apart[lane] += places[side].l[c][i + lane] * corners[side][c];
    return load_scaled(apart, 1);
}

/* The radial rule's nodes, and for each the shares of RadialSums in g and in its gradient. */
typedef struct RadialShares {
    int count;
    Real at[MAX_LINE_POINTS], of_values[MAX_LINE_POINTS][3], of_slopes[MAX_LINE_POINTS][3];
} RadialShares;

static void share_radial(RadialRule radial, RadialShares *shares) {
    shares->count = radial.count;
    for (int n = 0; n < radial.count; n++) {
        double xi = radial.at[n], factors[3] = {xi * xi, xi * (1 - xi), (1 - xi) * (1 - xi)};
        shares->at[n] = (Real)xi;
        for (int i = 0; i < 3; i++) {
            shares->of_values[n][i] = (Real)(radial.weight[n] * factors[i]);
            shares->of_slopes[n][i] = (Real)(-radial.weight[n] / xi * factors[i]);
        }
    }
}

/* Vectors of pairs that go through each step of `touch` together. */
enum { TOUCHED_VECTORS = 16 };

typedef struct Touching {
    size_t count;
    Vec apart[3][TOUCHED_VECTORS], inverses[TOUCHED_VECTORS], exponents[TOUCHED_VECTORS];
    RadialSums values[TOUCHED_VECTORS], slopes[TOUCHED_VECTORS];
} Touching;

SPECIALISED void find_distances(const MomentJob *job, const ReferencePoints places[2], size_t first,
                                Touching *t) {
    double corners[3][2][3];
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < 3; c++) {
            Vec3 arm =
                vec3_scale(vec3_sub(job->elements[side]->corners[c], job->elements[0]->corners[0]),
                           (side ? -1 : 1) / job->unit);
            corners[0][side][c] = arm.x;
            corners[1][side][c] = arm.y;
            corners[2][side][c] = arm.z;
        }
    for (size_t n = 0; n < t->count; n++)
        for (int c = 0; c < 3; c++)
            t->apart[c][n] = flat_difference(corners[c], places, first + n * LANES);
    for (size_t n = 0; n < t->count; n++) {
        Vector apart = {t->apart[0][n], t->apart[1][n], t->apart[2][n]};
        Vec square = dot(apart, apart) + LEAST_SQUARE;
        t->inverses[n] = vec_inverse_root(square);
        t->exponents[n] = square * (Real)job->green.k * t->inverses[n];
        t->values[n] = t->slopes[n] = (RadialSums){0};
    }
}

/* At the difference xi d, the gradient is -g (1 + k xi |d|) d / (xi |d|^2). */
SPECIALISED void touch_with(const MomentJob *job, const ReferencePoints places[2],
                            const RadialShares *radial, int kernels, Vec sums[][4][4]) {
    Touching t;
    for (size_t first = 0; first < places->count; first += (size_t)TOUCHED_VECTORS * LANES) {
        t.count = min_size(TOUCHED_VECTORS, vectors_for(places->count - first));
        find_distances(job, places, first, &t);
        for (int node = 0; node < radial->count; node++)
            for (size_t n = 0; n < t.count; n++) {
                Vec x = t.exponents[n] * radial->at[node], decay = vec_decay(x);
                add_radial(&t.values[n], decay, radial->of_values[node]);
                if (kernels > 1)
                    add_radial(&t.slopes[n], decay + decay * x, radial->of_slopes[node]);
            }
        for (size_t n = 0, i = first; n < t.count; n++, i += LANES) {
            Vec l[2][3], inverse = t.inverses[n],
                         weight = load_scaled(places->weight + i, 1) * inverse;
            for (int side = 0; side < 2; side++)
                for (int c = 0; c < 3; c++)
                    l[side][c] = load_scaled(places[side].l[c] + i, 1);
            add_factors(t.values[n], weight, l, sums[0]);
            for (int kernel = 1; kernel < kernels; kernel++)
                add_factors(t.slopes[n], weight * inverse * (inverse * t.apart[kernel - 1][n]), l,
                            sums[kernel]);
        }
    }
}

static void touch(const MomentJob *job, const ReferencePoints places[2], RadialRule radial,
                  double sums[KERNEL_COUNT][4][4]) {
    RadialShares shares;
    Vec lanes[KERNEL_COUNT][4][4];
    share_radial(radial, &shares);
    memset(lanes, 0, (size_t)job->matrix_count * sizeof *lanes);
    if (job->matrix_count == 1)
        touch_with(job, places, &shares, 1, lanes);
    else
        touch_with(job, places, &shares, KERNEL_COUNT, lanes);
    for (int kernel = 0; kernel < job->matrix_count; kernel++)
        for (int a = 0; a < 4; a++)
            for (int b = 0; b < 4; b++)
                sums[kernel][a][b] += vec_sum(lanes[kernel][a][b]) * (1 / (4 * M_PI));
}

#define PAIR_LOOPS                                                                                 \
    {                                                                                              \
        pack_points, pack_table, add_products, add_bulk, integrate, touch, touch_products,         \
            sweep_linear, integrate_listed, set_linear, add_linear                                 \
    }

#endif
