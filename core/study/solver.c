#include "study/solver.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "logdet/factor_error.h"
#include "logdet/reduced.h"
#include "logdet/subtraction.h"
#include "study/integral_gain.h"

/* Eigenvalues are wanted this far below the ones that matter to Xi. */
static const double EIGENVALUE_ACCURACY = 1e-4;

/* A load may nearly cancel by symmetry, and what a subspace misses does not. Where no mesh's error
 * covers that, the subspace is held this far below the integrals. */
static const double CANCELLED_LOAD_ACCURACY = 0.1;

/* Past this decay over the gap, Xi is too small for a subtraction to be worth trying. The method
 * `dense` subtracts only where that leaves less than the second number. */
static const double SUBTRACTED_DECAY = 9, DENSE_ACCURACY = 1e-9;

/* Above a plane K is as small as Xi. Past this decay over the gap, its squares could underflow in
 * any method that probes it. */
static const double PROBED_DECAY = 140;

/* Where Xi cancels, the integrals' relative errors act on up to this share of the norm of K. */
static const double UNCANCELLED_SHARE = 0.6;

/* A level's own error is far above the accuracy of its integrals. So the measured error of the
 * hierarchical method may be this many times that. */
static const double LADDER_SLACK = 5;

static bool may_subtract(const CasimirStudy *study) {
    return study->prepared.level->method == CASIMIR_METHOD_DENSE && !study->settings.eigenvalues;
}

/* Loads and small eigenvalues can be far below Xi, by which the rounding is judged. Above a plane
 * the subspace would follow directions as faint as that. */
static bool may_round(const CasimirStudy *study) {
    return study->prepared.level->method == CASIMIR_METHOD_KRYLOV && !study->has_plane &&
           !study_wants_gradients(study) && !study->settings.eigenvalues;
}

Factoring solver_factoring(const CasimirStudy *study, size_t shape) {
    if (study->prepared.level->meshes[shape].has_hierarchical_factor)
        return FACTORING_HIERARCHICAL;
    if (may_round(study))
        return FACTORING_DENSE_ROUNDED;
    return may_subtract(study) ? FACTORING_DENSE_COPY : FACTORING_DENSE;
}

static double decay_over_gap(const Solver *solver) {
    return physics_decay(solver->problem->medium, solver->job->k) *
           study_gap(solver->job->study, solver->job->request->points[solver->index]);
}

static bool is_too_faint_to_probe(const Solver *solver) {
    const CasimirStudy *study = solver->job->study;
    return study->has_plane && !study_projects(study) && decay_over_gap(solver) > PROBED_DECAY;
}

bool solver_streams(const Solver *solver) {
    return solver->job->study->prepared.level->method == CASIMIR_METHOD_HIERARCHICAL &&
           !is_too_faint_to_probe(solver);
}

/* A torque is smaller than Xi by its lever over the gap, but the modes that the subspace misses
 * turn with the body in full. */
static double subspace_accuracy(const Solver *solver) {
    const CasimirStudy *study = solver->job->study;
    double share = study->settings.eigenvalues ? EIGENVALUE_ACCURACY : 1;
    for (size_t s = 0; study_wants_gradients(study) && s < study->shape_count; s++)
        share = min(share, study->shapes[s]->radius /
                               study_gap(study, solver->job->request->points[solver->index]));
    if (study_wants_gradients(study) && !study_is_adaptive(study))
        share *= CANCELLED_LOAD_ACCURACY;
    return share * solver->problem->accuracy;
}

static CasimirStatus solve_by_krylov(const Solver *solver, System *system, Solution *solution,
                                     CasimirError *error) {
    if (subspace_grow(solver->subspace, system, subspace_accuracy(solver), solution, error))
        return error->status;
    double of_factors = factor_error_in(factor_error(system), solution->magnitude);
    solution->error += of_factors;
    return isnan(of_factors) ? fail_no_memory(error) : CASIMIR_OK;
}

/* Where a subtraction is not safe, `auto` falls back on Krylov's method. */
static CasimirStatus solve_densely(const Solver *solver, System *system, Solution *solution,
                                   CasimirError *error) {
    const CasimirStudy *study = solver->job->study;
    bool is_chosen = study->settings.solver.method == CASIMIR_METHOD_AUTO, is_safe = false;
    if (may_subtract(study) && decay_over_gap(solver) < SUBTRACTED_DECAY &&
        subtraction_solve(system, is_chosen ? solver->problem->accuracy : DENSE_ACCURACY, solution,
                          &is_safe, error))
        return error->status;
    if (!is_safe)
        return is_chosen ? solve_by_krylov(solver, system, solution, error)
                         : dense_solve(system, solution, error);
    solution->dimension = is_chosen ? system_size(system) : 0;
    return CASIMIR_OK;
}

static CasimirStatus solve_hierarchically(const Solver *solver, Interaction *interaction,
                                          Solution *solution, CasimirError *error) {
    double slack = study_is_adaptive(solver->job->study) ? LADDER_SLACK : 1;
    CasimirStatus status = hierarchical_solve(
        &interaction->system, &interaction->source, slack * solver->problem->accuracy,
        solver->index + 1 == solver->job->request->point_count, solution, error);
    solution->error += interaction->image_error * solution->magnitude;
    return status;
}

static CasimirStatus solve(const Solver *solver, Interaction *interaction, bool may_recall,
                           Solution *solution, CasimirError *error) {
    const CasimirSettings *settings = &solver->job->study->settings;
    System *system = &interaction->system;
    bool is_faint = is_too_faint_to_probe(solver), is_recalled = false;
    if (may_recall && !is_faint && !solver_streams(solver) &&
        subspace_recall(solver->subspace, system, subspace_accuracy(solver), solution, &is_recalled,
                        error))
        return error->status;
    if (is_recalled)
        return CASIMIR_OK;
    if (solver->make_own_blocks(solver->context, error))
        return error->status;
    if (is_faint)
        return dense_solve(system, solution, error);
    switch (solver->job->study->prepared.level->method) {
    case CASIMIR_METHOD_KRYLOV:
        return solve_by_krylov(solver, system, solution, error);
    case CASIMIR_METHOD_DENSE:
        return solve_densely(solver, system, solution, error);
    case CASIMIR_METHOD_HIERARCHICAL:
        return solve_hierarchically(solver, interaction, solution, error);
    default: {
        ProjectionSettings projection = {settings->solver.method == CASIMIR_METHOD_INVERSE_FREE,
                                         (size_t)settings->solver.dimension,
                                         settings->solver.threshold, settings->solver.shift};
        return projection_solve(
            system, &projection,
            solver->job->recycled ? &solver->job->recycled[solver->index] : NULL, solution, error);
    }
    }
}

/* Faint bodies' integrals have already been made better by their sensitivities. */
static double faintness_of(const Interaction *interaction) {
    double least = INFINITY, most = 1;
    for (size_t b = 0; b < interaction->bodies.count; b++) {
        double own = scatterer_sensitivity(interaction->problem, interaction->bodies.scatterers[b]);
        least = min(least, own);
        most = max(most, own);
    }
    return interaction->bodies.plane ? least : least * most;
}

/* With magnets on a fixed mesh the magnitude takes in the norm of K, which needs the factors. */
CasimirStatus solver_find_xi(const Solver *solver, Interaction *interaction, Solution *solution,
                             CasimirError *error) {
    bool has_magnets = integral_gain_has_magnets(solver->job->study);
    CasimirStatus status = solve(solver, interaction, !has_magnets, solution, error);
    if (status || !has_magnets || study_projects(solver->job->study))
        return status;
    FactorError probed = solver_streams(solver) ? (FactorError){0, solution->uncancelled}
                                                : factor_error_probe(&interaction->system);
    solution->magnitude =
        hypot(solution->magnitude,
              UNCANCELLED_SHARE * probed.uncancelled / (MAGNETIC_GAIN * faintness_of(interaction)));
    return isnan(probed.share) ? fail_no_memory(error) : CASIMIR_OK;
}
