/* The randomized range finder of Halko, Martinsson and Tropp (2011). The map X takes random vectors
 * to samples of its range, which give an orthonormal Q. What is left of a sample outside Q has the
 * mean square |X - Q Q^T X|^2, so the samples that are not needed show when to stop. The singular
 * values of Q^T X then cut the rank to nearly the least possible. */
#include "linalg/hmatrix/low_rank.h"

#include <lapacke.h>
#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"

enum { SPARE_SAMPLES = 4, SAMPLE_STEP = 8 };

/* A Gram matrix squares the singular values, so rounding hides those below this share. */
static const double GRAM_RANGE = 1e-13;

/* Of the error allowed, squared: what the range may miss. The singular values take the rest. */
static const double RANGE_SHARE = 0.5;

/* Of variance 1, and eight from each draw. */
static void draw(uint64_t *seed, Matrix vectors) {
    const double unit = 1 / sqrt((256.0 * 256 - 1) / 12);
    uint64_t bits = 0;
    for (size_t i = 0; i < vectors.rows * vectors.columns; i++) {
        bits = i % 8 ? bits >> 8 : random_bits(seed);
        vectors.data[i] = ((double)(int)(bits & 0xff) - 127.5) * unit;
    }
}

/* Cholesky's factor of the samples' Gram matrix, with pivoting, until what is left of every sample
 * has a square below `least`. The chosen ones are made orthonormal, at the left of `made`. */
static bool orthonormalize(Matrix samples, double least, Matrix *made, bool *is_resolved) {
    size_t width = samples.columns;
    Matrix gram = matrix_allocate(width, width + 2);
    lapack_int *order = array_create(width, sizeof *order), rank = 0;
    bool ok = gram.data && order;
    if (ok) {
        matrix_multiply(1, samples, TRANSPOSED, samples, AS_IS, 0, matrix_columns(gram, 0, width));
        double greatest = 0;
        for (size_t j = 0; j < width; j++)
            greatest = max(greatest, *matrix_at(gram, j, j));
        *is_resolved = !(GRAM_RANGE * greatest > least);
        if (greatest > least)
            LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'L', (int)width, gram.data, (int)width, order,
                                &rank, max(least, GRAM_RANGE * greatest),
                                matrix_at(gram, 0, width));
        made->columns = min_size((size_t)rank, made->columns);
        for (size_t j = 0; j < made->columns; j++)
            matrix_copy(matrix_columns(samples, (size_t)order[j] - 1, 1),
                        matrix_columns(*made, j, 1));
        Matrix factor = matrix_block(gram, 0, 0, made->columns, made->columns);
        matrix_invert_lower(factor);
        matrix_apply_lower_to_rows(factor, TRANSPOSED, *made);
    }
    matrix_destroy(&gram);
    free(order);
    return ok;
}

typedef struct Finding {
    const LinearMap *map;
    Truncation truncation;
    double allowed; /* the error's square; NaN before the first samples */
    Matrix range;   /* Q */
    uint64_t seed;
    bool is_complete;
} Finding;

/* A second round of projection and Cholesky mends what rounding left of the first. */
static bool extend_range(Finding *f, size_t width) {
    const size_t *sizes = f->map->sizes;
    size_t before = f->range.columns, room = min_size(sizes[0], sizes[1]) - before;
    Matrix given = matrix_allocate(sizes[1], width), both = matrix_create(sizes[0], 2 * width);
    bool ok = given.data && both.data, is_resolved = true, unused;
    Matrix samples = matrix_columns(both, 0, width),
           found = matrix_columns(both, ok ? width : 0, min_size(width, room));
    if (ok) {
        draw(&f->seed, given);
        ok = f->map->apply(f->map->context, AS_IS, given, samples);
    }
    if (ok && isnan(f->allowed))
        f->allowed =
            pow(f->truncation.relative, 2) *
            max(matrix_dot(samples, samples) / (double)width, pow(f->truncation.least_norm, 2));
    ok = ok && matrix_project_out(f->range, samples) &&
         orthonormalize(samples, RANGE_SHARE * f->allowed, &found, &is_resolved);
    f->is_complete =
        found.columns == room || (is_resolved && found.columns + SPARE_SAMPLES <= width);
    if (ok && found.columns > 0) {
        ok = matrix_project_out(f->range, found) && matrix_widen(&f->range, found.columns);
        Matrix added = matrix_columns(f->range, before, found.columns);
        ok = ok && orthonormalize(found, 0.25, &added, &unused);
        f->range.columns = before + added.columns;
        f->is_complete |= added.columns == 0;
    }
    matrix_destroy(&given);
    matrix_destroy(&both);
    return ok;
}

/* With X = Q B^T, both are turned to the leading eigenvectors of B^T B. */
static bool keep_leading(Matrix both[2], double allowed, Matrix factors[2]) {
    size_t width = both[0].columns, dropped = 0;
    Matrix gram = matrix_allocate(width, width + 1);
    if (!gram.data)
        return false;
    Matrix vectors = matrix_columns(gram, 0, width);
    double *values = matrix_at(gram, 0, width);
    matrix_multiply(1, both[1], TRANSPOSED, both[1], AS_IS, 0, vectors);
    bool ok = matrix_eigen(vectors, true, values);
    for (double sum = 0; ok && dropped < width; dropped++) {
        sum += max(values[dropped], 0.1 * GRAM_RANGE * values[width - 1]);
        if (!(sum <= allowed))
            break;
    }
    for (int side = 0; ok && dropped < width && side < 2; side++) {
        factors[side] = matrix_allocate(both[side].rows, width - dropped);
        ok = factors[side].data != NULL;
        if (ok)
            matrix_multiply(1, both[side], AS_IS, matrix_columns(vectors, dropped, width - dropped),
                            AS_IS, 0, factors[side]);
    }
    matrix_destroy(&gram);
    return ok;
}

static size_t whole_steps(size_t count) {
    return divided_up(count, SAMPLE_STEP) * SAMPLE_STEP;
}

bool low_rank_find(const LinearMap *map, Truncation truncation, Matrix factors[2]) {
    Finding f = {map,
                 truncation,
                 NAN,
                 {NULL, map->sizes[0], 0, map->sizes[0]},
                 random_mix(map->sizes[0] << 32 | map->sizes[1]) + map->likely_rank,
                 false};
    bool ok = extend_range(&f, whole_steps(map->likely_rank * 4 / 3 + SPARE_SAMPLES + 1));
    while (ok && !f.is_complete)
        ok = extend_range(&f, whole_steps(f.range.columns / 3 + SPARE_SAMPLES + 1));
    Matrix both[2] = {f.range, matrix_create(map->sizes[1], f.range.columns)};
    ok = ok && both[1].data &&
         (f.range.columns == 0 || map->apply(map->context, TRANSPOSED, both[0], both[1]));
    matrix_destroy(&factors[0]);
    matrix_destroy(&factors[1]);
    ok = ok && (f.range.columns == 0 || keep_leading(both, (1 - RANGE_SHARE) * f.allowed, factors));
    matrix_destroy(&both[0]);
    matrix_destroy(&both[1]);
    if (!ok) {
        matrix_destroy(&factors[0]);
        matrix_destroy(&factors[1]);
    }
    return ok;
}
