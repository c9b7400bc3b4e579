#include "logdet/factor_error.h"

#include "base/numbers.h"
#include "base/random.h"

enum { PROBES = 8 };

/* Xi is of the second order in K, and the modes near -1 count more than the probes weigh them. */
static const double MARGIN = 6;

static bool is_hierarchical(const OwnBlock *own) {
    return own->scaled.kind != H_ABSENT;
}

static double error_of(const OwnBlock *own, Matrix modes) {
    const HMatrix *lower = hierarchical_factor_lower(own->factor);
    Matrix both = matrix_create(modes.rows, 2 * modes.columns);
    if (!both.data)
        return NAN;
    Matrix densities = matrix_columns(both, 0, modes.columns),
           errors = matrix_columns(both, modes.columns, modes.columns);
    matrix_copy(modes, densities);
    hmatrix_solve(lower, TRANSPOSED, densities);
    hmatrix_apply_symmetric(&own->scaled, densities, errors);
    hmatrix_solve(lower, AS_IS, errors);
    double sum = 0, squares = matrix_dot(modes, modes);
    for (size_t j = 0; j < modes.columns; j++) {
        for (size_t i = 0; i < modes.rows; i++)
            *matrix_at(errors, i, j) -= (i < own->positive_rows ? 1 : -1) * *matrix_at(modes, i, j);
        Matrix error = matrix_columns(errors, j, 1);
        sum += fabs(matrix_dot(matrix_columns(modes, j, 1), error)) + matrix_dot(error, error);
    }
    matrix_destroy(&both);
    return squares > 0 ? MARGIN * sum / squares : 0;
}

double factor_error_on(const System *system, Matrix responses) {
    double greatest = 0;
    for (size_t b = 0; b < system->body_count && !isnan(greatest); b++)
        if (is_hierarchical(system->own[b]))
            greatest = max(greatest, error_of(system->own[b], system_part(system, b, responses)));
    return greatest;
}

double factor_error(System *system) {
    bool any = false;
    for (size_t b = 0; b < system->body_count; b++)
        any |= is_hierarchical(system->own[b]);
    if (!any)
        return 0;
    Matrix probes = matrix_allocate(system_size(system), PROBES),
           responses = matrix_allocate(probes.rows, PROBES);
    uint64_t seed = 0;
    for (size_t i = 0; probes.data && i < probes.rows * PROBES; i++)
        probes.data[i] = random_centred(&seed);
    double found = probes.data && responses.data && system_solve(system, TRANSPOSED, probes) &&
                           system_couple(system, probes, responses) &&
                           system_solve(system, AS_IS, responses)
                       ? factor_error_on(system, responses)
                       : NAN;
    matrix_destroy(&probes);
    matrix_destroy(&responses);
    return found;
}
