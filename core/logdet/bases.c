/* As in block_krylov.c, the bases miss at most |K Q|^2 = |P K Q|^2 + |Q K Q|^2 of Xi, with
 * Q = I - P. The probes z are kept as the densities w = inv(L^T) Q z, which give both terms from C
 * alone:
 *
 *     |P K Q|^2 is the mean of |X^T C w|^2,
 *     |Q K Q|^2 is the mean of (w_i^T C w_j)^2 over i != j, as two probes are independent.
 *
 * The second term sees a pose whose coupling lies wholly outside the bases. It is the noisier, but
 * only half of it is truly missed. Its rows are summed body by body, which has the same mean and
 * less variance. */
#include "logdet/bases.h"

#include "base/memory.h"
#include "logdet/reduced.h"

bool bases_create(size_t body_count, Bases *bases) {
    *bases = (Bases){.body_count = body_count,
                     .densities = array_create(body_count, sizeof(Matrix)),
                     .positive_counts = array_create(body_count, sizeof(size_t))};
    return bases->densities && bases->positive_counts;
}

void bases_destroy(Bases *bases) {
    for (size_t b = 0; bases->densities && b < bases->body_count; b++)
        matrix_destroy(&bases->densities[b]);
    matrix_destroy(&bases->outside);
    free(bases->densities);
    free(bases->positive_counts);
    *bases = (Bases){0};
}

/* Where the terms have both signs, they must not cancel between the probes. */
double probes_trace_size(Matrix probes, Matrix responses) {
    double sum = 0;
    for (size_t j = 0; j < PROBES; j++)
        sum += fabs(matrix_dot(matrix_columns(probes, j, 1), matrix_columns(responses, j, 1)));
    return sum / PROBES;
}

bool probes_add_missing_trace(System *system, Matrix outside, double *missing) {
    bool ok = true;
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const Coupling *coupling = &system->couplings[c];
        if (coupling->bodies[0] != coupling->bodies[1])
            continue;
        Matrix probes = system_part(system, coupling->bodies[0], outside);
        Matrix potentials = matrix_create(probes.rows, PROBES);
        ok = potentials.data && block_matrix_apply(coupling->block, AS_IS, probes, potentials);
        *missing += ok ? probes_trace_size(probes, potentials) : 0;
        system->matvecs += PROBES;
        matrix_destroy(&potentials);
    }
    return ok;
}

/* Adds one body's rows of both terms, given its part of w and of C w. */
static bool add_missing_squares(Matrix densities, Matrix outside, Matrix potentials,
                                double *missing) {
    Matrix tested = matrix_create(densities.columns + PROBES, PROBES);
    if (!tested.data)
        return false;
    Matrix across = matrix_rows(tested, PROBES, densities.columns),
           beyond = matrix_rows(tested, 0, PROBES);
    matrix_multiply(1, densities, TRANSPOSED, potentials, AS_IS, 0, across);
    matrix_multiply(1, outside, TRANSPOSED, potentials, AS_IS, 0, beyond);
    for (size_t j = 0; j < PROBES; j++)
        *matrix_at(beyond, j, j) = 0;
    *missing += (matrix_dot(across, across) + matrix_dot(beyond, beyond) / (PROBES - 1)) / PROBES;
    matrix_destroy(&tested);
    return true;
}

static bool find_missing(const Bases *bases, System *system, double *missing) {
    Matrix potentials = matrix_create(system_size(system), PROBES);
    bool ok = potentials.data && system_couple(system, bases->outside, potentials);
    *missing = 0;
    for (size_t b = 0; ok && b < system->body_count; b++)
        ok = add_missing_squares(bases->densities[b], system_part(system, b, bases->outside),
                                 system_part(system, b, potentials), missing);
    matrix_destroy(&potentials);
    return ok && probes_add_missing_trace(system, bases->outside, missing);
}

CasimirStatus bases_solve(const Bases *candidates, size_t count, System *system, double accuracy,
                          Solution *solution, bool *is_solved, CasimirError *error) {
    const Bases *best = NULL;
    double least = INFINITY;
    *is_solved = false;
    for (const Bases *bases = candidates; bases < candidates + count; bases++) {
        double missing;
        if (!find_missing(bases, system, &missing))
            return fail_no_memory(error);
        if (missing < least) {
            least = missing;
            best = bases;
        }
    }
    if (!best)
        return CASIMIR_OK;
    Reduced reduced = {.densities = best->densities, .positive_counts = best->positive_counts};
    CasimirError failure;
    CasimirStatus status = reduced_solve(system, &reduced, solution, &failure);
    if (!status) {
        double missed = PROBE_SAFETY * least / reduced.least_pivot;
        solution->error = missed + best->error * reduced.magnitude / reduced.least_pivot;
        *is_solved = missed <= accuracy * reduced.magnitude;
    }
    /* Whether a matrix that is not definite is an error is left to the full method. */
    bool ok =
        status != CASIMIR_NO_MEMORY && (!*is_solved || reduced_report(system, &reduced, solution));
    reduced_destroy(&reduced);
    return ok ? CASIMIR_OK : fail_no_memory(error);
}
