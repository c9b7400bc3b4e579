/* K = inv(L) C inv(L^T) is formed in the arithmetic of H-matrices, and S + K is factored as F S F^T
 * without ever adding the 1 to a pivot. So every truncation is relative to K, and Xi keeps its
 * relative accuracy however small it is. Subtracting two hierarchical determinants would not.
 *
 * If F S F^T = S + K + D, then Xi is too high by the trace of inv(S + K) D, to the first order.
 * Random probes z estimate it as the mean of z^T (z - inv(F S F^T) (S + K) z), with K z taken from
 * L and the leaves of C, before those are truncated. */
#include "logdet/hierarchical.h"

#include <float.h>
#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "logdet/factor_error.h"
#include "logdet/hierarchical_weights.h"

/* The arithmetic starts at this share of the accuracy. Above a plane Xi is of the first order in K,
 * and takes the second; or the third, if it is also what is left between both signs of S. */
static const double FIRST_TRUNCATION = 0.5, FIRST_TRUNCATION_WITH_TRACE = 0.2,
                    FIRST_TRUNCATION_WITH_CANCELLED_TRACE = 0.05;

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
    double tightening; /* of all truncations, since the first attempt */
    double error;      /* relative, of the truncations in this pose */
    FactorError factor_error;
    bool frees_matrices; /* of the own blocks, which are a fifth of the memory */
} Attempt;

/* The leaves of one coupling on their way into the matrix. */
typedef struct Passing {
    const Coupled *coupled;
    const size_t *bodies;
    const BlockMatrix *leaves;
    atomic_bool failed;
} Passing;

/* Adds to the potentials on one side of the coupling those of the other's probes. */
static void radiate(void *context, size_t side, int thread) {
    (void)thread;
    Passing *passing = context;
    const Coupled *coupled = passing->coupled;
    size_t from = passing->bodies[!side], first = from * PROBES_PER_BODY;
    Matrix densities = system_part(coupled->system, from, coupled->responses),
           potentials = system_part(coupled->system, passing->bodies[side], coupled->potentials);
    if (!block_matrix_apply(passing->leaves, side ? TRANSPOSED : AS_IS,
                            matrix_columns(densities, first, PROBES_PER_BODY),
                            matrix_columns(potentials, first, PROBES_PER_BODY)))
        passing->failed = true;
}

static bool witness(const void *context, const BlockMatrix *leaves) {
    const Passing *link = context;
    Passing passing = {link->coupled, link->bodies, leaves, false};
    team_run(link->coupled->system->team, link->bodies[0] == link->bodies[1] ? 1 : 2, radiate,
             &passing);
    return !passing.failed;
}

static void scale_by_dofs(const System *system, Matrix stacked) {
    for (size_t b = 0; b < system->body_count; b++)
        matrix_scale_rows(system_part(system, b, stacked), system->own[b]->scales);
}

/* Makes C, and the probes' potentials and responses. Meanwhile the responses hold the densities in
 * the leaves' own dofs. A body's block with itself must be symmetric to the bit, as its factor will
 * be. */
static bool assemble(Coupled *coupled, const CouplingSource *source, double tightening) {
    const System *system = coupled->system;
    bool ok = hmatrix_create(&coupled->root, &coupled->root, &coupled->matrix);
    hmatrix_keep_triangle(&coupled->matrix, UPPER);
    matrix_copy(coupled->densities, coupled->responses);
    scale_by_dofs(system, coupled->responses);
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const size_t *pair = system->couplings[c].bodies;
        const LeafSink sink = {coupled_block(system, &coupled->matrix, pair[0], pair[1]),
                               {system->own[pair[0]]->scales, system->own[pair[1]]->scales},
                               {tightening, 0},
                               system->team,
                               witness,
                               &(Passing){.coupled = coupled, .bodies = pair}};
        ok = source->add_to(source->context, c, sink);
    }
    for (size_t b = 0; ok && b < system->body_count; b++)
        ok = hmatrix_mirror_upper(coupled_block(system, &coupled->matrix, b, b));
    scale_by_dofs(system, coupled->potentials);
    matrix_copy(coupled->potentials, coupled->responses);
    coupled_solve_own(system, AS_IS, coupled->responses);
    return ok;
}

static bool draw_probes(Coupled *coupled) {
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
    matrix_copy(coupled->probes, coupled->densities);
    coupled_solve_own(system, TRANSPOSED, coupled->densities);
    return true;
}

/* |K K z| / |K z|, for one probe of each body together. NaN if memory ran out. */
static double typical_eigenvalue(const Coupled *coupled) {
    Matrix all = matrix_create(coupled->probes.rows, 2);
    if (!all.data)
        return NAN;
    Matrix once = matrix_columns(all, 0, 1), twice = matrix_columns(all, 1, 1);
    for (size_t j = 0; j < coupled->responses.columns; j += PROBES_PER_BODY)
        for (size_t i = 0; i < once.rows; i++)
            once.data[i] += *matrix_at(coupled->responses, i, j);
    double length = sqrt(matrix_dot(once, once));
    matrix_scale(once, length > 0 ? 1 / length : 0);
    coupled_solve_own(coupled->system, TRANSPOSED, once);
    coupled_apply(coupled->system, &coupled->matrix, once, twice);
    coupled_solve_own(coupled->system, AS_IS, twice);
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

static double first_truncation(const System *system) {
    if (!system->has_trace)
        return FIRST_TRUNCATION;
    return system_sign(system) ? FIRST_TRUNCATION_WITH_TRACE
                               : FIRST_TRUNCATION_WITH_CANCELLED_TRACE;
}

/* Gives no message. */
static CasimirStatus run(Attempt *attempt, const CouplingSource *source, double accuracy,
                         Solution *solution) {
    Coupled *coupled = &attempt->coupled;
    const System *system = coupled->system;
    if (!attempt->terms || !draw_probes(coupled) || !assemble(coupled, source, attempt->tightening))
        return CASIMIR_NO_MEMORY;
    bool is_measured = can_measure(coupled, accuracy);
    coupled->truncation.relative = first_truncation(system) * accuracy * attempt->tightening /
                                   (is_measured ? 1 : UNMEASURED_GAIN);
    coupled->truncation.least_norm = LEAST_NORM * typical_eigenvalue(coupled);
    if (system->own[0]->scaled.kind != H_ABSENT)
        attempt->factor_error = factor_error_on(system, coupled->responses, PROBES_PER_BODY);
    for (size_t b = 0; attempt->frees_matrices && b < system->body_count; b++)
        hmatrix_destroy((HMatrix *)&system->own[b]->scaled);
    if (isnan(coupled->truncation.least_norm + attempt->factor_error.share) ||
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
                       .tightening = 1,
                       .frees_matrices = is_last_pose && !solution->use_weights};
    CasimirStatus status;
    for (int count = 1;; count++) {
        status = run(&attempt, source, accuracy, solution);
        if (status == CASIMIR_NO_MEMORY || count == MOST_ATTEMPTS ||
            (!status && attempt.error <= accuracy))
            break;
        attempt.tightening *= status ? 0.03 : max(0.3 * accuracy / attempt.error, 0.01);
        attempt_clear(&attempt);
    }
    hmatrix_destroy(&attempt.coupled.matrix);
    if (!status && solution->use_weights &&
        !hierarchical_weights_hand_on(system, &attempt.weights, solution))
        status = CASIMIR_NO_MEMORY;
    solution->error = attempt.error * solution->magnitude +
                      factor_error_in(attempt.factor_error, solution->magnitude);
    solution->uncancelled = attempt.factor_error.uncancelled;
    solution->dimension = all.size;
    attempt_clear(&attempt);
    free(attempt.terms);
    if (status == CASIMIR_NUMERICAL)
        return system_fail_indefinite(system, error);
    return status ? fail_no_memory(error) : CASIMIR_OK;
}
