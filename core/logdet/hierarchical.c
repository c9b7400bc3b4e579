/* K = inv(L) C inv(L^T) is formed in the arithmetic of H-matrices, and S + K is factored as F S F^T
 * without ever adding the 1 to a pivot. So every truncation is relative to K, and Xi keeps its
 * relative accuracy however small it is. Subtracting two hierarchical determinants would not.
 *
 * If F S F^T = S + K + D, then Xi is too high by the trace of inv(S + K) D, to the first order.
 * Random probes z estimate it as the mean of z^T (z - inv(F S F^T) (S + K) z), with K z taken from
 * C and L themselves. */
#include "logdet/hierarchical.h"

#include <float.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "logdet/factor_error.h"
#include "logdet/hierarchical_weights.h"

/* The arithmetic starts at this share of the accuracy. Above a plane Xi is of the first order in K,
 * and takes the second. */
static const double FIRST_TRUNCATION = 0.5, FIRST_TRUNCATION_WITH_TRACE = 0.2;

/* Blocks weaker than this share of K's typical eigenvalue keep only that absolute accuracy. */
static const double LEAST_NORM = 0.1;

/* The probes take a difference of numbers of order 1. Where Xi is too small for that, truncations
 * are tightened by this factor instead, and the whole accuracy is claimed. */
static const double PROBE_ROUNDING = 100 * DBL_EPSILON, UNMEASURED_GAIN = 10;

enum { MOST_ATTEMPTS = 3 };

typedef struct Attempt {
    Coupled coupled;
    HMatrix weights;
    double *terms;
    double error; /* relative, of the truncations in this pose */
    double factor_error;
    bool frees_matrices; /* of the own blocks, which are a fifth of the memory */
} Attempt;

/* A body's block with itself must be symmetric to the bit, or the probes would see the difference.
 */
static bool assemble(Coupled *coupled, const CouplingSource *source) {
    const System *system = coupled->system;
    bool ok = hmatrix_create(&coupled->root, &coupled->root, &coupled->matrix);
    hmatrix_keep_triangle(&coupled->matrix, UPPER);
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const size_t *pair = system->couplings[c].bodies;
        const LeafSink sink = {
            .matrix = coupled_block(system, &coupled->matrix, pair[0], pair[1]),
            .scales = {system->own[pair[0]]->scales, system->own[pair[1]]->scales},
            .team = system->team,
            .is_symmetric = pair[0] == pair[1]};
        ok = source->add_to(source->context, c, sink);
    }
    for (size_t b = 0; ok && b < system->body_count; b++)
        ok = hmatrix_mirror_upper(coupled_block(system, &coupled->matrix, b, b));
    return ok;
}

/* The densities and potentials are made on the way, and must come zeroed. */
static void respond(const Coupled *coupled, Matrix vectors, Matrix densities, Matrix potentials,
                    Matrix responses) {
    matrix_copy(vectors, densities);
    coupled_solve_own(coupled->system, TRANSPOSED, densities);
    coupled_apply(coupled->system, &coupled->matrix, densities, potentials);
    matrix_copy(potentials, responses);
    coupled_solve_own(coupled->system, AS_IS, responses);
}

static bool probe(Coupled *coupled) {
    const System *system = coupled->system;
    size_t width = PROBES_PER_BODY * system->body_count;
    Matrix all = coupled->probes = matrix_create(system_size(system), 4 * width);
    if (!all.data)
        return false;
    coupled->probes.columns = width;
    coupled->densities = matrix_columns(all, width, width);
    coupled->potentials = matrix_columns(all, 2 * width, width);
    coupled->responses = matrix_columns(all, 3 * width, width);
    uint64_t seed = 0;
    for (size_t j = 0; j < width; j++) {
        Matrix part = system_part(system, j / PROBES_PER_BODY, matrix_columns(all, j, 1));
        for (size_t i = 0; i < part.rows; i++)
            part.data[i] = random_centred(&seed);
    }
    respond(coupled, coupled->probes, coupled->densities, coupled->potentials, coupled->responses);
    return true;
}

/* |K K z| / |K z|, for one probe of each body together. NaN if memory ran out. */
static double typical_eigenvalue(const Coupled *coupled) {
    Matrix all = matrix_create(coupled->probes.rows, 4);
    if (!all.data)
        return NAN;
    Matrix once = matrix_columns(all, 0, 1), twice = matrix_columns(all, 3, 1);
    for (size_t j = 0; j < coupled->responses.columns; j += PROBES_PER_BODY)
        for (size_t i = 0; i < once.rows; i++)
            once.data[i] += *matrix_at(coupled->responses, i, j);
    double length = sqrt(matrix_dot(once, once));
    matrix_scale(once, length > 0 ? 1 / length : 0);
    respond(coupled, once, matrix_columns(all, 1, 1), matrix_columns(all, 2, 1), twice);
    length = sqrt(matrix_dot(twice, twice));
    matrix_destroy(&all);
    return length;
}

/* Whether the probes' rounding is far below the error allowed. They guess the size of Xi. */
static bool can_measure(const Coupled *coupled, double accuracy) {
    double size = coupled->system->has_trace
                      ? coupled_trace_bound(coupled->probes, coupled->responses)
                      : matrix_dot(coupled->responses, coupled->responses) / (2 * PROBES_PER_BODY);
    return PROBE_ROUNDING * sqrt((double)coupled->probes.rows) < accuracy * size;
}

/* The absolute error of Xi; NaN if memory ran out. */
static double measure(const Coupled *coupled) {
    Matrix left = matrix_allocate(coupled->probes.rows, coupled->probes.columns);
    if (!left.data)
        return NAN;
    size_t count = left.rows * left.columns;
    matrix_copy(coupled->probes, left);
    system_apply_signs(coupled->system, left);
    for (size_t i = 0; i < count; i++)
        left.data[i] += coupled->responses.data[i];
    coupled_solve(coupled, left);
    for (size_t i = 0; i < count; i++)
        left.data[i] -= coupled->probes.data[i];
    double found = coupled_trace_bound(coupled->probes, left);
    matrix_destroy(&left);
    return found;
}

/* Gives no message. */
static CasimirStatus run(Attempt *attempt, const CouplingSource *source, double accuracy,
                         Solution *solution) {
    Coupled *coupled = &attempt->coupled;
    const System *system = coupled->system;
    if (!attempt->terms || !assemble(coupled, source) || !probe(coupled))
        return CASIMIR_NO_MEMORY;
    bool is_measured = can_measure(coupled, accuracy);
    coupled->truncation.relative /= is_measured ? 1 : UNMEASURED_GAIN;
    coupled->truncation.least_norm = LEAST_NORM * typical_eigenvalue(coupled);
    if (system->own[0]->scaled.kind != H_ABSENT)
        attempt->factor_error = factor_error_on(system, coupled->responses);
    for (size_t b = 0; attempt->frees_matrices && b < system->body_count; b++)
        hmatrix_destroy((HMatrix *)&system->own[b]->scaled);
    if (isnan(coupled->truncation.least_norm + attempt->factor_error) ||
        !coupled_sandwich(system, &coupled->matrix, AS_IS, true, coupled->truncation))
        return CASIMIR_NO_MEMORY;
    CasimirStatus status =
        hmatrix_factor(&coupled->matrix, attempt->terms, coupled->truncation, system->team);
    if (status)
        return status;
    for (size_t i = 0; i < system_size(system); i++)
        attempt->terms[i] = log1p(attempt->terms[i]);
    solution_sum_terms(solution, system, attempt->terms);
    attempt->error = is_measured ? measure(coupled) / solution->magnitude : accuracy;
    double of_weights = 0;
    if (isnan(attempt->error) ||
        (solution->use_weights &&
         !hierarchical_weights_find(coupled, &attempt->weights, &of_weights)))
        return CASIMIR_NO_MEMORY;
    attempt->error = max(attempt->error, of_weights);
    return CASIMIR_OK;
}

static void attempt_clear(Attempt *attempt) {
    hmatrix_destroy(&attempt->coupled.matrix);
    hmatrix_destroy(&attempt->weights);
    matrix_destroy(&attempt->coupled.probes);
}

CasimirStatus hierarchical_solve(System *system, const CouplingSource *source, double accuracy,
                                 bool is_last_pose, Solution *solution, CasimirError *error) {
    const DofCluster all = {.size = system_size(system),
                            .child_count = system->body_count,
                            .children = source->clusters};
    Attempt attempt = {.coupled = {system, system->body_count == 1 ? *source->clusters : all},
                       .terms = array_create(all.size, sizeof(double)),
                       .frees_matrices = is_last_pose && !solution->use_weights};
    double truncation =
        (system->has_trace ? FIRST_TRUNCATION_WITH_TRACE : FIRST_TRUNCATION) * accuracy;
    CasimirStatus status;
    for (int count = 1;; count++) {
        attempt.coupled.truncation.relative = truncation;
        status = run(&attempt, source, accuracy, solution);
        if (status == CASIMIR_NO_MEMORY || count == MOST_ATTEMPTS ||
            (!status && attempt.error <= accuracy))
            break;
        truncation *= status ? 0.03 : max(0.3 * accuracy / attempt.error, 0.01);
        attempt_clear(&attempt);
    }
    hmatrix_destroy(&attempt.coupled.matrix);
    if (!status && solution->use_weights &&
        !hierarchical_weights_hand_on(system, &attempt.weights, solution))
        status = CASIMIR_NO_MEMORY;
    solution->error = (attempt.error + attempt.factor_error) * solution->magnitude;
    solution->dimension = all.size;
    attempt_clear(&attempt);
    free(attempt.terms);
    if (status == CASIMIR_NUMERICAL)
        return system_fail_indefinite(system, error);
    return status ? fail_no_memory(error) : CASIMIR_OK;
}
