#include "logdet/factor_error.h"

#include "base/numbers.h"
#include "base/random.h"

enum { PROBES = 8 };

/* Xi is of the second order in K, and the modes near -1 count more than the probes weigh them. */
static const double MARGIN = 6;

static bool is_hierarchical(const OwnBlock *own) {
    return own->scaled.kind != H_ABSENT;
}

/* E times the modes, in a new matrix that has no data if memory ran out. */
static Matrix apply_error(const OwnBlock *own, Matrix modes) {
    const HMatrix *lower = hierarchical_factor_lower(own->factor);
    Matrix densities = matrix_create(modes.rows, modes.columns),
           errors = densities.data ? matrix_create(modes.rows, modes.columns) : densities;
    if (errors.data) {
        matrix_copy(modes, densities);
        hmatrix_solve(lower, TRANSPOSED, densities);
        hmatrix_apply_symmetric(&own->scaled, densities, errors);
        hmatrix_solve(lower, AS_IS, errors);
    }
    for (size_t j = 0; errors.data && j < modes.columns; j++)
        for (size_t i = 0; i < modes.rows; i++)
            *matrix_at(errors, i, j) -= (i < own->positive_rows ? 1 : -1) * *matrix_at(modes, i, j);
    matrix_destroy(&densities);
    return errors;
}

static double share_of(const OwnBlock *own, Matrix responses) {
    Matrix modes = matrix_allocate(responses.rows, responses.columns);
    if (!modes.data)
        return NAN;
    matrix_copy(responses, modes);
    matrix_scale(matrix_rows(modes, own->positive_rows, own->size - own->positive_rows), -1);
    Matrix errors = apply_error(own, modes);
    double sum = errors.data ? matrix_dot(errors, errors) : NAN, squares = matrix_dot(modes, modes);
    for (size_t j = 0; errors.data && j < modes.columns; j++)
        sum += fabs(matrix_dot(matrix_columns(modes, j, 1), matrix_columns(errors, j, 1)));
    matrix_destroy(&errors);
    matrix_destroy(&modes);
    return squares > 0 ? MARGIN * sum / squares : sum;
}

/* X^T V~ X = S + G with G = Q^T E Q, so X (I - S G / 2) leaves only terms in G^2. Those, and what E
 * couples to the rest of the space, are of the size of |E Q|^2. */
double factor_error_correct(const OwnBlock *own, Matrix basis, size_t positive_count,
                            Matrix densities) {
    if (!is_hierarchical(own) || basis.columns == 0)
        return 0;
    Matrix errors = apply_error(own, basis), g = matrix_create(basis.columns, basis.columns);
    double left = NAN;
    if (errors.data && g.data) {
        left = MARGIN * matrix_dot(errors, errors);
        matrix_multiply(1, basis, TRANSPOSED, errors, AS_IS, 0, g);
        matrix_scale(matrix_rows(g, positive_count, g.rows - positive_count), -1);
        Matrix before = errors;
        matrix_copy(densities, before);
        matrix_multiply(-0.5, before, AS_IS, g, AS_IS, 1, densities);
    }
    matrix_destroy(&errors);
    matrix_destroy(&g);
    return left;
}

FactorError factor_error_on(const System *system, Matrix responses, size_t probe_count) {
    FactorError found = {0};
    double squares = matrix_dot(responses, responses) / (double)probe_count;
    for (size_t b = 0; b < system->body_count && !isnan(found.share); b++) {
        if (is_hierarchical(system->own[b]))
            found.share =
                max(found.share, share_of(system->own[b], system_part(system, b, responses)));
        if (own_block_has_both_signs(system->own[b]))
            found.uncancelled = system->has_trace ? sqrt(squares) : squares / 2;
    }
    return found;
}

FactorError factor_error_probe(System *system) {
    Matrix probes = matrix_allocate(system_size(system), PROBES),
           responses = matrix_allocate(probes.rows, PROBES);
    uint64_t seed = 0;
    for (size_t i = 0; probes.data && i < probes.rows * PROBES; i++)
        probes.data[i] = random_centred(&seed);
    FactorError found = probes.data && responses.data && system_solve(system, TRANSPOSED, probes) &&
                                system_couple(system, probes, responses) &&
                                system_solve(system, AS_IS, responses)
                            ? factor_error_on(system, responses, PROBES)
                            : (FactorError){NAN, 0};
    matrix_destroy(&probes);
    matrix_destroy(&responses);
    return found;
}

FactorError factor_error(System *system) {
    bool any = false;
    for (size_t b = 0; b < system->body_count; b++)
        any |= is_hierarchical(system->own[b]);
    return any ? factor_error_probe(system) : (FactorError){0};
}
