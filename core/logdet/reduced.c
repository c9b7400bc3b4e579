/* With I + K = F F^T, the pivot F_ii^2 is 1 + K_ii - (the squares left of it), and Xi is the sum of
 * the pivots' logarithms. K_ii is 0, or negative above a plane, so log1p takes each term without
 * any cancellation, and Xi keeps its relative accuracy at any distance. */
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
    bool ok =
        potentials.data && block.data &&
        cross_block_apply(&coupling->block, TRANSPOSED, coupling->image ? -1 : 1, from, potentials);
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
    return (densities.columns + BATCH - 1) / BATCH;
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
    for (size_t b = 0; b < system->bodies.count; b++)
        batches += batch_count(reduced->densities[b]);
    for (size_t c = 0; c < system->coupling_count; c++)
        system->matvecs += reduced->densities[system->couplings[c].bodies[0]].columns;
    team_run(system->team, batches, project_batch, &projecting);
    return !projecting.failed;
}

static bool list_eigenvalues(const HalfMatrix *k, Solution *solution) {
    Matrix square = matrix_create(k->size, k->size + 1);
    if (!square.data)
        return false;
    for (size_t j = 0; j < k->size; j++)
        for (size_t i = j; i < k->size; i++)
            *matrix_at(square, i, j) = half_matrix_column(k, j)[i];
    double *values = matrix_at(square, 0, k->size);
    bool ok = matrix_eigen(matrix_columns(square, 0, k->size), false, values);
    solution_list_eigenvalues(solution, values, k->size);
    matrix_destroy(&square);
    return ok;
}

static CasimirStatus sum_pivots(const System *system, Reduced *reduced, CasimirError *error) {
    size_t size = reduced->factor.size;
    double *diagonal = array_create(2 * size, sizeof *diagonal);
    if (!diagonal)
        return fail_no_memory(error);
    double *deficits = diagonal + size;
    for (size_t i = 0; i < size; i++) {
        diagonal[i] = half_matrix_column(&reduced->factor, i)[i];
        half_matrix_column(&reduced->factor, i)[i] += 1;
    }
    bool definite = half_matrix_factor(&reduced->factor, system->team, deficits);
    reduced->xi = 0;
    reduced->least_pivot = 1;
    for (size_t i = 0; i < size; i++) {
        reduced->xi += log1p(diagonal[i] - deficits[i]);
        reduced->least_pivot = min(reduced->least_pivot, 1 + diagonal[i] - deficits[i]);
    }
    free(diagonal);
    if (definite && isfinite(reduced->xi))
        return CASIMIR_OK;
    return casimir_fail(
        error, CASIMIR_NUMERICAL, NULL,
        "The coupled matrix is not positive definite at k = %g: the gap is too narrow for the "
        "mesh. Refine the mesh, tighten the tolerance or widen the gap.",
        system->integrator->green.k);
}

CasimirStatus reduced_solve(System *system, Reduced *reduced, Solution *solution,
                            CasimirError *error) {
    size_t count = system->bodies.count;
    reduced->firsts = array_create(count + 1, sizeof(size_t));
    if (!reduced->firsts)
        return fail_no_memory(error);
    for (size_t b = 0; b < count; b++)
        reduced->firsts[b + 1] = reduced->firsts[b] + reduced->densities[b].columns;
    reduced->factor = half_matrix_create(reduced->firsts[count], system->team);
    if (!reduced->factor.data || !project(system, reduced) ||
        (solution->eigenvalue_count && !list_eigenvalues(&reduced->factor, solution)))
        return fail_no_memory(error);
    return sum_pivots(system, reduced, error);
}

static Matrix identity(size_t size) {
    Matrix made = matrix_create(size, size);
    for (size_t i = 0; made.data && i < size; i++)
        *matrix_at(made, i, i) = 1;
    return made;
}

bool reduced_report(const System *system, const Reduced *reduced, Solution *solution) {
    solution->xi = reduced->xi;
    solution->magnitude = fabs(reduced->xi);
    solution->dimension = reduced->factor.size;
    if (!solution->slopes)
        return true;
    Modes modes = {reduced->densities, reduced->firsts, identity(reduced->factor.size)};
    if (!modes.weights.data)
        return false;
    half_matrix_solve(&reduced->factor, AS_IS, modes.weights, system->team);
    half_matrix_solve(&reduced->factor, TRANSPOSED, modes.weights, system->team);
    bool ok = solution_find_slopes(solution, system, &modes);
    matrix_destroy(&modes.weights);
    return ok;
}

void reduced_destroy(Reduced *reduced) {
    free(reduced->firsts);
    reduced->firsts = NULL;
    half_matrix_destroy(&reduced->factor);
}

CasimirStatus dense_solve(System *system, Solution *solution, CasimirError *error) {
    size_t count = system->bodies.count;
    Matrix *densities = array_create(count, sizeof *densities);
    bool ok = densities != NULL;
    for (size_t b = 0; ok && b < count; b++) {
        const HalfMatrix *factor = &system->bodies.selves[b]->matrix;
        densities[b] = identity(factor->size);
        ok = densities[b].data != NULL;
        if (ok)
            half_matrix_solve(factor, TRANSPOSED, densities[b], system->team);
    }
    Reduced reduced = {.densities = densities};
    CasimirStatus status =
        ok ? reduced_solve(system, &reduced, solution, error) : fail_no_memory(error);
    if (!status && !reduced_report(system, &reduced, solution))
        status = fail_no_memory(error);
    solution->error = 0;
    solution->dimension = 0;
    reduced_destroy(&reduced);
    for (size_t b = 0; densities && b < count; b++)
        matrix_destroy(&densities[b]);
    free(densities);
    return status;
}
