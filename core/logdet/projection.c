/* Both methods project a pencil (A, B), whose eigenvalues mu are those of V inv(V~) less 1, onto an
 * orthonormal basis Z. The inverse-free method has A = C and B = V~, and it grows Z by
 * A - (shift - 1) B. Arnoldi has A = K and B = I: the Krylov space of V inv(V~), in the inner
 * product that makes its Hessenberg matrix symmetric.
 *
 * C gives potentials, which resemble the densities that they excite only in a nodal basis. In any
 * other, the inverse-free method works in the coordinates of a sparse Gram matrix's factor, which
 * is Golub and Ye's (2002) preconditioning.
 *
 * They need a definite V~. Where S = -1, both V~ and C are taken with the other sign.
 *
 * K has trace zero, so Xi = sum (log(1 + mu) - mu). The Ritz values' own trace is only an error of
 * the first order, and subtracting it removes that. Above a plane the trace is real, and stays. */
#include "logdet/projection.h"

#include <cblas.h>
#include <lapacke.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "logdet/log_series.h"
#include "logdet/orthonormal.h"

typedef struct Projection {
    System *system;
    const ProjectionSettings *settings;
    Matrix basis, a_basis, b_basis; /* Z, A Z and B Z */
    Matrix ritz;                    /* the Ritz vectors in the basis, orthonormal under B */
    double *values;
    uint64_t seed;
} Projection;

static bool multiply_own(System *system, Matrix densities, Matrix product) {
    for (size_t b = 0; b < system->body_count; b++)
        half_matrix_multiply(&system->own[b]->matrix, system_part(system, b, densities),
                             system_part(system, b, product));
    system->matvecs += densities.columns * system->body_count;
    return true;
}

static bool has_factors(const System *system) {
    return system->own[0]->factor != NULL;
}

/* Applies C or V~ in the coordinates of the bodies' factors, if they have any. */
static bool apply(System *system, bool (*multiply)(System *, Matrix, Matrix), Matrix vectors,
                  Matrix product) {
    Matrix densities = matrix_create(vectors.rows, vectors.columns);
    if (densities.data)
        matrix_copy(vectors, densities);
    bool ok = densities.data &&
              (!has_factors(system) || system_solve(system, TRANSPOSED, densities)) &&
              multiply(system, densities, product) &&
              (!has_factors(system) || system_solve(system, AS_IS, product));
    for (size_t j = 0; j < product.columns && system_sign(system) < 0; j++)
        cblas_dscal((int)product.rows, -1, matrix_at(product, 0, j), 1);
    matrix_destroy(&densities);
    return ok;
}

static bool apply_b(Projection *p, Matrix vectors, Matrix product) {
    if (p->settings->inverse_free)
        return apply(p->system, multiply_own, vectors, product);
    matrix_copy(vectors, product);
    return true;
}

/* Brings A Z, and if asked B Z, up to the basis. */
static bool apply_to_new(Projection *p, bool with_b) {
    size_t done = p->a_basis.columns, added = p->basis.columns - done;
    if (added && !(matrix_widen(&p->a_basis, added) &&
                   apply(p->system, system_couple, matrix_columns(p->basis, done, added),
                         matrix_columns(p->a_basis, done, added))))
        return false;
    done = p->b_basis.columns;
    added = with_b ? p->basis.columns - done : 0;
    if (!matrix_widen(&p->b_basis, added))
        return false;
    return !added || apply_b(p, matrix_columns(p->basis, done, added),
                             matrix_columns(p->b_basis, done, added));
}

/* Extends the basis by the columns, each taken at unit length. */
static bool extend(Projection *p, Matrix block) {
    for (size_t j = 0; j < block.columns; j++) {
        double length = cblas_dnrm2((int)block.rows, matrix_at(block, 0, j), 1);
        cblas_dscal((int)block.rows, length > 1e-290 ? 1 / length : 0, matrix_at(block, 0, j), 1);
    }
    size_t before = p->basis.columns;
    if (!orthonormal_directions(p->basis, &block, 1e-24) || !matrix_widen(&p->basis, block.columns))
        return false;
    matrix_copy(block, matrix_columns(p->basis, before, block.columns));
    return true;
}

/* After a breakdown the space is invariant, and a new random vector carries on outside it. */
static bool build_krylov_space(Projection *p) {
    size_t rows = p->basis.rows, dimension = min_size(p->settings->dimension, rows);
    double lean = p->settings->inverse_free ? p->settings->shift - 1 : 0;
    Matrix next = matrix_create(rows, 1);
    bool ok = next.data != NULL, broke_down = true;
    while (ok && p->basis.columns < dimension) {
        size_t before = p->basis.columns;
        for (size_t i = 0; i < rows; i++)
            next.data[i] = broke_down
                               ? random_centred(&p->seed)
                               : *matrix_at(p->a_basis, i, before - 1) -
                                     (lean != 0 ? lean * *matrix_at(p->b_basis, i, before - 1) : 0);
        ok = extend(p, next) && apply_to_new(p, lean != 0);
        broke_down = p->basis.columns == before;
    }
    matrix_destroy(&next);
    return ok && apply_to_new(p, true);
}

/* The Ritz pairs of the basis's first columns. */
static bool find_ritz(Projection *p, size_t size) {
    matrix_destroy(&p->ritz);
    free(p->values);
    p->ritz = matrix_create(size, size);
    p->values = array_create(size, sizeof(double));
    Matrix b = matrix_create(size, size), basis = matrix_columns(p->basis, 0, size);
    bool ok = p->ritz.data && p->values && b.data;
    if (ok && size > 0) {
        matrix_multiply(1, basis, TRANSPOSED, matrix_columns(p->a_basis, 0, size), AS_IS, 0,
                        p->ritz);
        matrix_multiply(1, basis, TRANSPOSED, matrix_columns(p->b_basis, 0, size), AS_IS, 0, b);
        ok = LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'L', (int)size, p->ritz.data, (int)size,
                           b.data, (int)size, p->values) == 0;
    }
    matrix_destroy(&b);
    return ok;
}

/* Above a plane a lost Ritz value costs its own size, not its square, so the threshold is relative
 * to the greatest. The values ascend. */
static bool is_relevant(const Projection *p, size_t i) {
    double greatest = max(-p->values[0], p->values[p->ritz.columns - 1]);
    return fabs(log1p(p->values[i])) >
           p->settings->threshold * (p->system->has_trace ? greatest : 1);
}

static double sum_logarithms(const Projection *p, bool only_relevant) {
    double sum = 0;
    for (size_t i = 0; i < p->ritz.columns; i++)
        if (!only_relevant || is_relevant(p, i))
            sum += creal(log_less_linear(p->values[i])) + (p->system->has_trace ? p->values[i] : 0);
    return sum;
}

static bool solve_afresh(Projection *p, double *subspace_change) {
    if (!build_krylov_space(p) || !find_ritz(p, 2 * p->basis.columns / 3))
        return false;
    double smaller_space = sum_logarithms(p, false);
    if (!find_ritz(p, p->basis.columns))
        return false;
    double xi = sum_logarithms(p, false);
    *subspace_change =
        p->basis.columns == p->basis.rows || xi == smaller_space ? 0 : fabs(1 - smaller_space / xi);
    return true;
}

static bool solve_recycled(Projection *p, Matrix vectors) {
    if (!extend(p, vectors) || !apply_to_new(p, true) || !find_ritz(p, p->basis.columns))
        return false;
    Matrix residuals = matrix_columns(vectors, 0, p->ritz.columns);
    matrix_multiply(1, p->b_basis, AS_IS, p->ritz, AS_IS, 0, residuals);
    for (size_t j = 0; j < residuals.columns; j++)
        cblas_dscal((int)residuals.rows, -p->values[j], matrix_at(residuals, 0, j), 1);
    matrix_multiply(1, p->a_basis, AS_IS, p->ritz, AS_IS, 1, residuals);
    return extend(p, residuals) && apply_to_new(p, true) && find_ritz(p, p->basis.columns);
}

static bool keep_relevant(const Projection *p, Matrix *vectors) {
    matrix_destroy(vectors);
    *vectors = matrix_create(p->basis.rows, p->ritz.columns);
    if (!vectors->data)
        return false;
    vectors->columns = 0;
    for (size_t i = 0; i < p->ritz.columns; i++)
        if (is_relevant(p, i))
            matrix_multiply(1, p->basis, AS_IS, matrix_columns(p->ritz, i, 1), AS_IS, 0,
                            matrix_columns(*vectors, vectors->columns++, 1));
    return true;
}

/* Each Ritz value moves by x^T dC x. */
static bool hand_on_modes(const Projection *p, Solution *solution) {
    System *system = p->system;
    size_t size = p->ritz.columns, count = system->body_count;
    Matrix densities = matrix_create(p->basis.rows, size), weights = matrix_create(size, size);
    Matrix *parts = array_create(count, sizeof *parts);
    size_t *firsts = array_create(count, sizeof *firsts);
    bool ok = densities.data && weights.data && parts && firsts;
    if (ok) {
        matrix_multiply(1, p->basis, AS_IS, p->ritz, AS_IS, 0, densities);
        for (size_t i = 0; i < size; i++)
            *matrix_at(weights, i, i) =
                system_sign(system) * (system->has_trace ? 1 : -p->values[i]) / (1 + p->values[i]);
        for (size_t b = 0; b < count; b++)
            parts[b] = system_part(system, b, densities);
        ok = (!has_factors(system) || system_solve_parts(system, TRANSPOSED, parts)) &&
             solution_use_modes(solution, system, &(Modes){parts, firsts, weights});
    }
    matrix_destroy(&densities);
    matrix_destroy(&weights);
    free(parts);
    free(firsts);
    return ok;
}

static bool report(const Projection *p, Recycled *recycled, bool afresh, Solution *solution) {
    solution->xi = sum_logarithms(p, false);
    solution->magnitude = fabs(solution->xi);
    solution->error = NAN;
    solution->dimension = p->basis.columns;
    solution_list_eigenvalues(solution, p->values, p->ritz.columns);
    if (recycled) {
        if (!afresh)
            solution->subspace_change = recycled->subspace_change;
        /* The next node may lose what the threshold cuts off here. */
        double cut_off = solution->xi != 0 ? fabs(1 - sum_logarithms(p, true) / solution->xi) : 0;
        recycled->subspace_change = max(solution->subspace_change, cut_off);
        if (!keep_relevant(p, &recycled->vectors))
            return false;
    }
    return !solution->use_weights || hand_on_modes(p, solution);
}

CasimirStatus projection_solve(System *system, const ProjectionSettings *settings,
                               Recycled *recycled, Solution *solution, CasimirError *error) {
    size_t rows = system_size(system);
    Projection p = {.system = system,
                    .settings = settings,
                    .basis = matrix_create(rows, 0),
                    .a_basis = matrix_create(rows, 0),
                    .b_basis = matrix_create(rows, 0)};
    bool afresh = !recycled || recycled->vectors.columns == 0 || recycled->vectors.rows != rows;
    bool ok = p.basis.data && p.a_basis.data && p.b_basis.data &&
              (afresh ? solve_afresh(&p, &solution->subspace_change)
                      : solve_recycled(&p, recycled->vectors)) &&
              report(&p, recycled, afresh, solution) && isfinite(solution->xi);
    matrix_destroy(&p.basis);
    matrix_destroy(&p.a_basis);
    matrix_destroy(&p.b_basis);
    matrix_destroy(&p.ritz);
    free(p.values);
    if (ok)
        return CASIMIR_OK;
    return casimir_fail(error, CASIMIR_NUMERICAL, "/solver",
                        "The projected eigenvalue problem at k = %g gives no finite Xi, or does "
                        "not fit in memory. Change the dimension, or use the method auto.",
                        system->k);
}
