/* Xi is the sum of log(lambda) over the eigenvalues of inv(V~) V = I + K, each on the principal
 * branch. That is the branch that continues Xi from imaginary k: for k in the first quadrant both
 * x^H V x and x^H V~ x lie in the upper half-plane, and lambda is their ratio, so it never crosses
 * the negative axis.
 *
 * The eigenvalues come from block Arnoldi on K, grown until Xi settles. Once that would cost more
 * than the determinant of the whole I + K, they only choose the branch of its logarithm. */
#include "logdet/wave.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "logdet/log_series.h"

typedef double complex Complex;

enum { WHOLE_BATCH = 128 };

typedef struct Arnoldi {
    System *parts;
    size_t rows, size, basis_capacity, response_capacity;
    Complex *basis, *responses; /* Q and K Q, in coordinates scaled like the factors */
    uint64_t seed;
} Arnoldi;

/* Real and imaginary parts go through the real blocks side by side. */
static bool respond(Arnoldi *a, const Complex *vectors, size_t count, Complex *responses) {
    const System *system = a->parts;
    size_t rows = a->rows, half = rows * count;
    Matrix all = matrix_create(rows, 6 * count);
    if (!all.data)
        return false;
    for (size_t b = 0; b < system->body_count; b++)
        for (size_t j = 0; j < count; j++)
            for (size_t i = system->offsets[b]; i < system->offsets[b + 1]; i++) {
                Complex density =
                    vectors[j * rows + i] * system->own[b]->scales[i - system->offsets[b]];
                all.data[j * rows + i] = creal(density);
                all.data[half + j * rows + i] = cimag(density);
            }
    bool ok = true;
    for (size_t part = 0; ok && part < 2; part++)
        ok = system_couple(&a->parts[part], matrix_columns(all, 0, 2 * count),
                           matrix_columns(all, 2 * count * (part + 1), 2 * count));
    for (size_t b = 0; ok && b < system->body_count; b++) {
        const WaveBlock *wave = wave_block_of(system->own[b]);
        size_t first = system->offsets[b], size = system->offsets[b + 1] - first;
        for (size_t j = 0; j < count; j++)
            for (size_t i = 0; i < size; i++) {
                const double *p = all.data + 2 * half + j * rows + first + i;
                responses[j * rows + first + i] =
                    wave->decaying.scales[i] * (p[0] - p[3 * half] + I * (p[half] + p[2 * half]));
            }
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', (int)size, (int)count, wave->factors, (int)size,
                            wave->pivots, responses + first, (int)rows);
    }
    matrix_destroy(&all);
    return ok;
}

static void multiply(const Arnoldi *a, bool adjoint, size_t count, Complex alpha,
                     const Complex *right, Complex beta, Complex *product) {
    int rows = (int)a->rows, size = (int)a->size;
    cblas_zgemm(CblasColMajor, adjoint ? CblasConjTrans : CblasNoTrans, CblasNoTrans,
                adjoint ? size : rows, (int)count, adjoint ? rows : size, &alpha, a->basis, rows,
                right, adjoint ? rows : size, &beta, product, adjoint ? size : rows);
}

/* Householder's method gives orthonormal columns even from a block that has lost rank. */
static bool orthonormalise(const Arnoldi *a, Complex *block, size_t count) {
    Complex *overlap = array_create((a->size + 1) * count, sizeof *overlap);
    bool ok = overlap != NULL;
    for (int round = 0; ok && round < 3; round++) {
        if (a->size > 0) {
            multiply(a, true, count, 1, block, 0, overlap);
            multiply(a, false, count, -1, overlap, 1, block);
        }
        ok = LAPACKE_zgeqrf(LAPACK_COL_MAJOR, (int)a->rows, (int)count, block, (int)a->rows,
                            overlap) == 0 &&
             LAPACKE_zungqr(LAPACK_COL_MAJOR, (int)a->rows, (int)count, (int)count, block,
                            (int)a->rows, overlap) == 0;
    }
    free(overlap);
    return ok;
}

/* The new columns are the last `carried` responses, and responses to random vectors. */
static bool grow(Arnoldi *a, size_t count, size_t carried) {
    size_t rows = a->rows, needed = rows * (a->size + count);
    if (!array_reserve(&a->basis, &a->basis_capacity, needed, sizeof(Complex)) ||
        !array_reserve(&a->responses, &a->response_capacity, needed, sizeof(Complex)))
        return false;
    Complex *block = a->basis + rows * a->size, *responses = a->responses + rows * a->size;
    memcpy(block, responses - rows * carried, rows * carried * sizeof *block);
    for (size_t i = 0; i < rows * (count - carried); i++)
        responses[i] = random_centred(&a->seed);
    if ((count > carried && !respond(a, responses, count - carried, block + rows * carried)) ||
        !orthonormalise(a, block, count) || !respond(a, block, count, responses))
        return false;
    a->size += count;
    return true;
}

static bool find_xi(const Arnoldi *a, Complex *xi) {
    size_t size = a->size;
    Complex *projected = array_create(size * (size + 1), sizeof *projected);
    if (!projected)
        return false;
    Complex *values = projected + size * size;
    multiply(a, true, size, 1, a->responses, 0, projected);
    bool ok = LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', (int)size, projected, (int)size, values,
                            NULL, 1, NULL, 1) == 0;
    *xi = 0;
    for (size_t i = 0; i < size; i++)
        *xi += log_less_linear(values[i]) + (a->parts->has_trace ? values[i] : 0);
    free(projected);
    return ok && isfinite(cabs(*xi));
}

/* Replaces an estimate of Xi, which must be well within pi of it. */
static bool find_whole_xi(Arnoldi *a, Complex *xi) {
    size_t rows = a->rows;
    Complex *whole = array_create(rows * (rows + WHOLE_BATCH), sizeof *whole);
    int *pivots = array_create(rows, sizeof *pivots);
    bool ok = whole && pivots;
    for (size_t first = 0; ok && first < rows; first += WHOLE_BATCH) {
        size_t count = min_size(WHOLE_BATCH, rows - first);
        Complex *units = memset(whole + rows * rows, 0, rows * count * sizeof *whole);
        for (size_t j = 0; j < count; j++)
            units[j * rows + first + j] = 1;
        ok = respond(a, units, count, whole + first * rows);
        for (size_t j = first; j < first + count; j++)
            whole[j * rows + j] += 1;
    }
    ok = ok &&
         LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, (int)rows, (int)rows, whole, (int)rows, pivots) == 0;
    Complex sum = 0;
    for (size_t i = 0; ok && i < rows; i++) {
        sum += clog((size_t)pivots[i] == i + 1 ? whole[i * rows + i] : -whole[i * rows + i]);
        sum -= I * 2 * M_PI * round(cimag(sum - *xi) / (2 * M_PI));
    }
    *xi = sum;
    free(whole);
    free(pivots);
    return ok && isfinite(cabs(sum));
}

/* The imaginary part can be far smaller than the real one, and must be accurate by itself. */
static double allowed_error(Complex xi, double accuracy) {
    return accuracy * max(fabs(cimag(xi)), 1e-3 * cabs(xi));
}

CasimirStatus wave_solve(System parts[2], double accuracy, Solution *solution,
                         CasimirError *error) {
    Arnoldi a = {.parts = parts, .rows = system_size(parts)};
    Complex xi = 0;
    bool ok = true;
    double change = INFINITY;
    /* Each step adds half again, so its change is well above the error that remains. */
    for (size_t count = 0; ok && a.size < a.rows && change > allowed_error(xi, accuracy);) {
        double rounding = 1e-14 * (double)a.rows;
        if (5 * a.size > a.rows && change < 0.01 * min(cabs(xi), 1) &&
            rounding < allowed_error(xi, accuracy)) {
            ok = find_whole_xi(&a, &xi);
            a.size = a.rows;
            change = rounding;
            break;
        }
        size_t carried = count;
        count = min_size(a.rows - a.size, 24 + a.size / 2);
        Complex before = xi;
        ok = grow(&a, count, min_size(carried, count)) && find_xi(&a, &xi);
        change = a.size == a.rows ? 0 : cabs(xi - before);
    }
    *solution = (Solution){.xi = -cimag(xi) / M_PI,
                           .error = change / M_PI,
                           .magnitude = cabs(xi) / M_PI,
                           .dimension = a.size};
    for (size_t b = 0; b < parts->body_count; b++)
        solution->resonance_gain =
            max(solution->resonance_gain, wave_block_of(parts->own[b])->gain);
    free(a.basis);
    free(a.responses);
    if (ok)
        return CASIMIR_OK;
    return casimir_fail(error, CASIMIR_NUMERICAL, "/real_wavenumbers",
                        "The eigenvalues at k = %g could not be found, or do not fit in memory. "
                        "Move k slightly, or loosen the tolerance.",
                        parts->k);
}
