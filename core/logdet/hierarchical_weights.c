#include "logdet/hierarchical_weights.h"

/* S inv(F) is lower triangular. Its transpose, divided by F again, gives the upper half of the
 * inverse, since each column needs only those right of it. */
static bool invert(const Coupled *coupled, Truncation truncation, HMatrix *upper) {
    const System *system = coupled->system;
    if (!hmatrix_create(&coupled->root, &coupled->root, upper))
        return false;
    hmatrix_keep_triangle(upper, LOWER);
    for (size_t b = 0; b < system->body_count; b++)
        for (size_t i = 0; i < system->own[b]->size; i++) {
            double *entry = hmatrix_diagonal(coupled_block(system, upper, b, b), i);
            if (!entry)
                return false;
            *entry = i < system->own[b]->positive_rows ? 1 : -1;
        }
    bool ok = hmatrix_divide(upper, &coupled->matrix, AS_IS, truncation, system->team) &&
              hmatrix_transpose(upper) &&
              hmatrix_divide(upper, &coupled->matrix, AS_IS, truncation, system->team);
    for (size_t b = 0; ok && b < system->body_count; b++)
        if (system->has_trace)
            ok = hmatrix_mirror_upper(coupled_block(system, upper, b, b));
        else
            hmatrix_destroy(coupled_block(system, upper, b, b));
    return ok;
}

/* The probes' potentials go through the weights, and through the factors themselves. Both are
 * tested with V~ times the probes' densities, which is L S z. NaN if memory ran out. */
static double measure(const Coupled *coupled, const HMatrix *weights) {
    const System *system = coupled->system;
    Matrix tests = matrix_create(coupled->probes.rows, coupled->probes.columns),
           solved = matrix_allocate(tests.rows, tests.columns);
    double found = NAN;
    if (tests.data && solved.data) {
        for (size_t b = 0; b < system->body_count; b++)
            hmatrix_apply_symmetric(&system->own[b]->scaled,
                                    system_part(system, b, coupled->densities),
                                    system_part(system, b, tests));
        matrix_copy(coupled->responses, solved);
        coupled_solve(coupled, solved);
        coupled_solve_own(system, TRANSPOSED, solved);
        double size = 0;
        for (size_t j = 0; j < tests.columns; j++)
            size += fabs(matrix_dot(matrix_columns(tests, j, 1), matrix_columns(solved, j, 1)));
        matrix_scale(solved, -1);
        coupled_apply(system, weights, coupled->potentials, solved);
        found = size > 0 ? coupled_trace_bound(tests, solved) * PROBES_PER_BODY / size : 0;
    }
    matrix_destroy(&tests);
    matrix_destroy(&solved);
    return found;
}

bool hierarchical_weights_find(const Coupled *coupled, HMatrix *weights, double *relative_error) {
    bool ok = invert(coupled, coupled->truncation, weights) &&
              coupled_sandwich(coupled->system, weights, TRANSPOSED, false, coupled->truncation) &&
              hmatrix_transpose(weights);
    *relative_error = ok ? measure(coupled, weights) : NAN;
    return !isnan(*relative_error);
}

bool hierarchical_weights_hand_on(const System *system, HMatrix *weights,
                                  const Solution *solution) {
    for (size_t a = 0; a < system->body_count; a++)
        for (size_t b = a; b < system->body_count; b++)
            hmatrix_scale(coupled_block(system, weights, a, b), system->own[a]->scales,
                          system->own[b]->scales);
    bool ok = true;
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const size_t *pair = system->couplings[c].bodies;
        ok = solution->use_weights(solution->context, c,
                                   coupled_block(system, weights, pair[0], pair[1]));
    }
    return ok;
}
