/* With S + K = F S F^T, the pivot F_ii^2 is 1 + S_ii (K_ii - the sum of S_jj F_ij^2 left of it),
 * and Xi is the sum of the pivots' logarithms. The 1 is never formed: log1p takes the rest, and Xi
 * keeps its relative accuracy at any distance. */
#include "logdet/reduced.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"

/* Threads take the columns of K in batches. */
enum { BATCH = 32 };

typedef struct Projecting {
    const System *system;
    Reduced *reduced;
    atomic_bool failed;
} Projecting;

/* Adds a coupling's block to the lower triangle of K, for some densities of its first body. */
static bool project_coupling(const Coupling *coupling, size_t first, size_t count,
                             Reduced *reduced) {
    size_t a = coupling->bodies[0], b = coupling->bodies[1];
    Matrix from = matrix_columns(reduced->densities[a], first, count), onto = reduced->densities[b];
    Matrix potentials = matrix_create(onto.rows, count);
    Matrix block = matrix_create(onto.columns, count);
    bool ok = potentials.data && block.data &&
              block_matrix_apply(coupling->block, TRANSPOSED, from, potentials);
    if (ok)
        matrix_multiply(1, onto, TRANSPOSED, potentials, AS_IS, 0, block);
    for (size_t j = 0; ok && j < count; j++) {
        double *column = half_matrix_column(&reduced->factor, reduced->firsts[a] + first + j);
        for (size_t i = a == b ? first + j : 0; i < block.rows; i++)
            column[reduced->firsts[b] + i] += *matrix_at(block, i, j);
    }
    matrix_destroy(&potentials);
    matrix_destroy(&block);
    return ok;
}

static size_t batch_count(Matrix densities) {
    return divided_up(densities.columns, BATCH);
}

static void project_batch(void *context, size_t batch, int thread) {
    (void)thread;
    Projecting *p = context;
    size_t body = 0;
    while (batch >= batch_count(p->reduced->densities[body]))
        batch -= batch_count(p->reduced->densities[body++]);
    size_t first = batch * BATCH,
           count = min_size(BATCH, p->reduced->densities[body].columns - first);
    for (size_t c = 0; c < p->system->coupling_count; c++)
        if (p->system->couplings[c].bodies[0] == body &&
            !project_coupling(&p->system->couplings[c], first, count, p->reduced))
            p->failed = true;
}

static bool project(System *system, Reduced *reduced) {
    Projecting projecting = {system, reduced, false};
    size_t batches = 0;
    for (size_t b = 0; b < system->body_count; b++)
        batches += batch_count(reduced->densities[b]);
    for (size_t c = 0; c < system->coupling_count; c++)
        system->matvecs += reduced->densities[system->couplings[c].bodies[0]].columns;
    team_run(system->team, batches, project_batch, &projecting);
    return !projecting.failed;
}

/* They are real only where S has one sign. */
static bool list_eigenvalues(const HalfMatrix *k, double sign, Solution *solution) {
    Matrix square = matrix_create(k->size, k->size + 1);
    if (!square.data)
        return false;
    for (size_t j = 0; j < k->size; j++)
        for (size_t i = j; i < k->size; i++)
            *matrix_at(square, i, j) = sign * half_matrix_column(k, j)[i];
    double *values = matrix_at(square, 0, k->size);
    bool ok = matrix_eigen(matrix_columns(square, 0, k->size), false, values);
    solution_list_eigenvalues(solution, values, k->size);
    matrix_destroy(&square);
    return ok;
}

static void add_body(const System *system, size_t body, const double *diagonal,
                     const Deficit *deficits, Reduced *reduced) {
    double sum = 0, sizes = 0;
    for (size_t i = reduced->firsts[body]; i < reduced->firsts[body + 1]; i++) {
        double excess = reduced->signs[i] * (diagonal[i] - deficits[i].of_signed_squares),
               term = log1p(excess);
        sum += term;
        sizes += max(fabs(term), log1p(fabs(diagonal[i]) + deficits[i].of_squares));
        reduced->least_pivot = min(reduced->least_pivot, 1 + excess);
    }
    reduced->xi += sum;
    reduced->magnitude += system_cancels_within(system, body) ? fabs(sum) : sizes;
}

static CasimirStatus sum_pivots(const System *system, Reduced *reduced, CasimirError *error) {
    size_t size = reduced->factor.size;
    double *diagonal = array_create(size, sizeof *diagonal);
    Deficit *deficits = array_create(size, sizeof *deficits);
    bool ok = diagonal && deficits;
    for (size_t i = 0; ok && i < size; i++) {
        diagonal[i] = half_matrix_column(&reduced->factor, i)[i];
        half_matrix_column(&reduced->factor, i)[i] += reduced->signs[i];
    }
    bool definite =
        ok && half_matrix_factor(&reduced->factor, reduced->signs, system->team, deficits);
    reduced->xi = reduced->magnitude = 0;
    reduced->least_pivot = 1;
    for (size_t b = 0; definite && b < system->body_count; b++)
        add_body(system, b, diagonal, deficits, reduced);
    free(diagonal);
    free(deficits);
    if (!ok)
        return fail_no_memory(error);
    return definite && isfinite(reduced->xi) ? CASIMIR_OK : system_fail_indefinite(system, error);
}

CasimirStatus reduced_solve(System *system, Reduced *reduced, Solution *solution,
                            CasimirError *error) {
    size_t count = system->body_count;
    reduced->firsts = array_create(count + 1, sizeof(size_t));
    if (!reduced->firsts)
        return fail_no_memory(error);
    for (size_t b = 0; b < count; b++)
        reduced->firsts[b + 1] = reduced->firsts[b] + reduced->densities[b].columns;
    reduced->signs = array_create(reduced->firsts[count], sizeof(double));
    for (size_t b = 0; reduced->signs && b < count; b++)
        for (size_t j = 0; j < reduced->densities[b].columns; j++)
            reduced->signs[reduced->firsts[b] + j] = j < reduced->positive_counts[b] ? 1 : -1;
    reduced->factor = half_matrix_create(reduced->firsts[count], system->team);
    if (!reduced->signs || !reduced->factor.data || !project(system, reduced) ||
        (solution->eigenvalue_count &&
         !list_eigenvalues(&reduced->factor, system_sign(system), solution)))
        return fail_no_memory(error);
    return sum_pivots(system, reduced, error);
}

bool reduced_report(const System *system, const Reduced *reduced, Solution *solution) {
    solution->xi = reduced->xi;
    solution->magnitude = reduced->magnitude;
    solution->dimension = reduced->factor.size;
    solution->error += system_rounding(system) * reduced->magnitude / reduced->least_pivot;
    if (!solution->use_weights)
        return true;
    Modes modes = {reduced->densities, reduced->firsts,
                   half_matrix_invert(&reduced->factor, reduced->signs, system->team)};
    bool ok = modes.middle.data && solution_use_modes(solution, system, &modes);
    matrix_destroy(&modes.middle);
    return ok;
}

void reduced_destroy(Reduced *reduced) {
    free(reduced->firsts);
    free(reduced->signs);
    reduced->firsts = NULL;
    reduced->signs = NULL;
    half_matrix_destroy(&reduced->factor);
}

CasimirStatus dense_solve(System *system, Solution *solution, CasimirError *error) {
    size_t count = system->body_count;
    Matrix *densities = array_create(count, sizeof *densities);
    size_t *positive_counts = array_create(count, sizeof *positive_counts);
    bool ok = densities && positive_counts;
    for (size_t b = 0; ok && b < count; b++) {
        positive_counts[b] = system->own[b]->positive_rows;
        densities[b] = matrix_identity(system->own[b]->size);
        ok = densities[b].data != NULL;
        if (ok)
            factor_solve(system->own[b]->factor, TRANSPOSED, densities[b], system->team);
    }
    Reduced reduced = {.densities = densities, .positive_counts = positive_counts};
    CasimirStatus status =
        ok ? reduced_solve(system, &reduced, solution, error) : fail_no_memory(error);
    solution->error = 0;
    if (!status && !reduced_report(system, &reduced, solution))
        status = fail_no_memory(error);
    solution->dimension = 0;
    reduced_destroy(&reduced);
    for (size_t b = 0; densities && b < count; b++)
        matrix_destroy(&densities[b]);
    free(densities);
    free(positive_counts);
    return status;
}
