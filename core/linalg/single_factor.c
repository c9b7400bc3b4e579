/* Cholesky's L L^T in single precision, at twice the rate and in half the memory of doubles.
 *
 * The matrix is scaled to a unit diagonal, and filled up with the identity to whole squares. L is
 * stored by rows of squares. A block of vectors is transposed into such rows too, so solving with
 * L and finding its next row are one substitution, which reads L in order and packs nothing. */
#include "linalg/factor.h"

#include <math.h>
#include <string.h>

#include "base/isa.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "base/random.h"
#include "linalg/backend/squares.h"

enum { PROBES = 8 };

/* The matrix is read across its columns, where the processor does not look ahead by itself. */
enum { COLUMNS_AHEAD = 6 };

/* For rows of transposed vectors. So many threads can share a solve. */
enum { ROOMS = 8 };

static const SquareLoops *const LOOPS[ISA_COUNT] = {
#if defined(__x86_64__)
    [ISA_AVX512] = &SQUARES_AVX512,
    [ISA_AVX2] = &SQUARES_AVX2,
#elif defined(__aarch64__)
    [ISA_NEON] = &SQUARES_NEON,
#endif
    [ISA_REFERENCE] = NULL};

typedef struct SingleFactor {
    Factor base;
    const SquareLoops *loops;
    size_t size, count; /* the second of the squares along a side */
    const double *scales;
    Square *lower; /* followed by the rooms */
} SingleFactor;

static Square *row_of(const SingleFactor *f, size_t row) {
    return f->lower + row * (row + 1) / 2;
}

static size_t rows_in(const SingleFactor *f, size_t row) {
    return min_size(SQUARE_SIDE, f->size - row * SQUARE_SIDE);
}

/* Updates are summed apart from their target, since most are far smaller than it. */
static void add_square(const Square *restrict from, Square *restrict to) {
    for (size_t j = 0; j < SQUARE_SIDE; j++)
        for (size_t i = 0; i < SQUARE_SIDE; i++)
            to->columns[j][i] += from->columns[j][i];
}

/* Finishes one square of a row x, in x inv(L^T), once those before it are. */
static void substitute(const SingleFactor *f, size_t square, size_t rows, Square *x) {
    const Square *lower = row_of(f, square);
    Square updates = {0};
    for (size_t k = 0; k < square; k++)
        f->loops->subtract(&x[k], &lower[k], AS_IS, rows, &updates);
    add_square(&updates, &x[square]);
    f->loops->divide(&lower[square], AS_IS, rows, &x[square]);
}

/* The same in x inv(L), from the last square on. It is taken off those before it. */
static void substitute_back(const SingleFactor *f, size_t square, size_t rows, Square *x) {
    const Square *lower = row_of(f, square);
    f->loops->divide(&lower[square], TRANSPOSED, rows, &x[square]);
    for (size_t k = 0; k < square; k++)
        f->loops->subtract(&x[square], &lower[k], TRANSPOSED, rows, &x[k]);
}

typedef struct Factoring {
    const SingleFactor *factor;
    const HalfMatrix *matrix;
    Pipeline pipeline;
    atomic_bool failed;
} Factoring;

/* In runs of a fixed length, which compilers vectorise. */
static void round_column(const double *restrict from, const double *restrict scales, double scale,
                         float *restrict to) {
    for (size_t i = 0; i < SQUARE_SIDE; i++)
        to[i] = (float)(from[i] * scales[i] * scale);
}

static void round_row(const SingleFactor *f, const HalfMatrix *matrix, size_t row) {
    size_t first = row * SQUARE_SIDE, rows = rows_in(f, row);
    for (size_t j = 0; j < first + SQUARE_SIDE; j++) {
        float *to = row_of(f, row)[j / SQUARE_SIDE].columns[j % SQUARE_SIDE];
        if (j < first && rows == SQUARE_SIDE) {
            const double *ahead = half_matrix_column(matrix, min_size(j + COLUMNS_AHEAD, first));
            for (size_t i = first; i < first + SQUARE_SIDE; i += CACHE_LINE / sizeof *ahead)
                __builtin_prefetch(ahead + i);
            __builtin_prefetch(ahead + first + SQUARE_SIDE - 1);
            round_column(half_matrix_column(matrix, j) + first, f->scales + first, f->scales[j],
                         to);
            continue;
        }
        for (size_t i = first; i < first + SQUARE_SIDE; i++)
            to[i - first] =
                i >= j && i < f->size
                    ? (float)(half_matrix_column(matrix, j)[i] * f->scales[i] * f->scales[j])
                    : (float)(i == j);
    }
}

/* In doubles, since this is little work and its errors count most. */
static bool factor_square(Square *square) {
    double lower[SQUARE_SIDE][SQUARE_SIDE];
    for (size_t j = 0; j < SQUARE_SIDE; j++) {
        double column[SQUARE_SIDE];
        for (size_t i = 0; i < SQUARE_SIDE; i++)
            column[i] = square->columns[j][i];
        for (size_t k = 0; k < j; k++)
            for (size_t i = 0; i < SQUARE_SIDE; i++)
                column[i] -= lower[k][j] * lower[k][i];
        if (!(column[j] > 0))
            return false;
        double inverse = 1 / sqrt(column[j]);
        for (size_t i = 0; i < SQUARE_SIDE; i++) {
            lower[j][i] = i > j ? column[i] * inverse : 0;
            square->columns[j][i] = (float)(i == j ? inverse : lower[j][i]);
        }
    }
    return true;
}

static void factor_row(void *context, size_t row, int thread) {
    (void)thread;
    Factoring *job = context;
    const SingleFactor *f = job->factor;
    Square *own = row_of(f, row);
    round_row(f, job->matrix, row);
    for (size_t column = 0; column < row; column++) {
        pipeline_await(&job->pipeline, column);
        if (!job->failed)
            substitute(f, column, rows_in(f, row), own);
    }
    Square updates = {0};
    for (size_t column = 0; column < row && !job->failed; column++)
        f->loops->subtract(&own[column], &own[column], AS_IS, rows_in(f, row), &updates);
    add_square(&updates, &own[row]);
    if (job->failed || !factor_square(&own[row]))
        job->failed = true;
    pipeline_advance(&job->pipeline);
}

typedef struct Solving {
    const SingleFactor *factor;
    Transpose form;
    Matrix block;
    size_t width; /* of the batches of its columns */
} Solving;

/* A column is divided by its greatest entry, which keeps it in the range of floats. */
static double size_of(const double *column, const double *scales, size_t count) {
    double greatest = 0;
    for (size_t i = 0; i < count; i++)
        greatest = max(greatest, fabs(scales ? column[i] * scales[i] : column[i]));
    return greatest > 0 ? greatest : 1;
}

/* The scales belong to L's rows, so they act before inv(L) and after inv(L^T). */
static void solve_batch(const Solving *job, size_t first, Square *x) {
    const SingleFactor *f = job->factor;
    size_t rows = min_size(job->width, job->block.columns - first);
    const Matrix block = matrix_columns(job->block, first, rows);
    bool forward = job->form == AS_IS;
    float(*places)[SQUARE_SIDE] = memset(x, 0, f->count * sizeof *x);
    double sizes[SQUARE_SIDE], inverses[SQUARE_SIDE];
    for (size_t j = 0; j < rows; j++) {
        sizes[j] = size_of(matrix_at(block, 0, j), forward ? f->scales : NULL, f->size);
        inverses[j] = 1 / sizes[j];
    }
    for (size_t i = 0; i < f->size; i++)
        for (size_t j = 0; j < rows; j++)
            places[i][j] =
                (float)(*matrix_at(block, i, j) * (forward ? f->scales[i] : 1) * inverses[j]);
    for (size_t step = 0; step < f->count; step++)
        if (forward)
            substitute(f, step, rows, x);
        else
            substitute_back(f, f->count - 1 - step, rows, x);
    for (size_t i = 0; i < f->size; i++)
        for (size_t j = 0; j < rows; j++)
            *matrix_at(block, i, j) = places[i][j] * (forward ? 1 : f->scales[i]) * sizes[j];
}

static void solve_in_room(void *context, size_t room, int thread) {
    (void)thread;
    const Solving *job = context;
    const SingleFactor *f = job->factor;
    for (size_t first = room * job->width; first < job->block.columns; first += ROOMS * job->width)
        solve_batch(job, first, row_of(f, f->count) + room * f->count);
}

/* Each thread gets as many batches, of whole vectors. */
static void solve(const Factor *factor, Transpose form, Matrix block, Team *team) {
    const SingleFactor *f = (const SingleFactor *)factor;
    if (block.columns == 0)
        return;
    size_t threads = min_size((size_t)team_size(team), ROOMS), lanes = f->loops->lanes,
           batches = divided_up(block.columns, threads * SQUARE_SIDE) * threads;
    Solving job = {f, form, block, divided_up(block.columns, batches * lanes) * lanes};
    team_run(team, min_size(divided_up(block.columns, job.width), ROOMS), solve_in_room, &job);
}

static void destroy(Factor *factor) {
    free(((SingleFactor *)factor)->lower);
    free(factor);
}

/* The densities x = inv(L^T) q should have the energies q^T q. Rounding counts most where x is
 * large for its energy, and a step of inverse iteration turns random probes that way. NaN if memory
 * ran out. */
static double measure_error(const SingleFactor *f, const HalfMatrix *matrix, Team *team) {
    Matrix probes = matrix_allocate(f->size, PROBES);
    if (!probes.data)
        return NAN;
    uint64_t seed = 0;
    for (size_t i = 0; i < f->size * PROBES; i++)
        probes.data[i] = random_centred(&seed);
    solve(&f->base, TRANSPOSED, probes, team);
    for (size_t j = 0; j < PROBES; j++)
        for (size_t i = 0; i < f->size; i++)
            *matrix_at(probes, i, j) /= f->scales[i] * f->scales[i];
    solve(&f->base, AS_IS, probes, team);
    double squares[PROBES], energies[PROBES], sum = 0;
    for (size_t j = 0; j < PROBES; j++)
        squares[j] = matrix_dot(matrix_columns(probes, j, 1), matrix_columns(probes, j, 1));
    solve(&f->base, TRANSPOSED, probes, team);
    bool ok = half_matrix_energies(matrix, probes, team, energies);
    for (size_t j = 0; ok && j < PROBES; j++)
        sum += pow(energies[j] / squares[j] - 1, 2);
    matrix_destroy(&probes);
    return ok ? sqrt(sum / PROBES) : NAN;
}

Factor *single_factor_create(const HalfMatrix *matrix, const double *scales, Team *team,
                             double *error) {
    static const FactorOperations OPERATIONS = {solve, destroy};
    const SquareLoops *loops = LOOPS[isa_chosen()];
    SingleFactor *made = loops ? malloc(sizeof *made) : NULL;
    if (!made)
        return NULL;
    size_t count = divided_up(matrix->size, SQUARE_SIDE),
           bytes = (count * (count + 1) / 2 + ROOMS * count) * sizeof(Square);
    *made = (SingleFactor){{&OPERATIONS}, loops,  matrix->size,
                           count,         scales, aligned_alloc(CACHE_LINE, bytes)};
    Factoring job = {made, matrix, PIPELINE_START, !made->lower};
    if (made->lower) {
        memory_prefer_huge_pages(made->lower, bytes);
        team_run(team, count, factor_row, &job);
    }
    *error = job.failed ? NAN : measure_error(made, matrix, team);
    if (isfinite(*error))
        return &made->base;
    destroy(&made->base);
    return NULL;
}
