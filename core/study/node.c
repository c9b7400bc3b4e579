#include "study/node.h"

#include <string.h>

#include "base/memory.h"
#include "logdet/factor_error.h"
#include "logdet/reduced.h"
#include "logdet/subtraction.h"
#include "operator/own_operator.h"
#include "operator/wave_operator.h"
#include "study/poses.h"
#include "study/reach.h"
#include "study/subspace.h"
#include "study/value.h"

/* Eigenvalues are wanted this far below the ones that matter to Xi. */
static const double EIGENVALUE_ACCURACY = 1e-4;

/* A load may nearly cancel by symmetry, and what a subspace misses does not. Where no mesh's error
 * covers that, the subspace is held this far below the integrals. */
static const double CANCELLED_LOAD_ACCURACY = 0.1;

/* Past this decay over the gap, Xi is too small for a subtraction to be worth trying. The method
 * `dense` subtracts only where that leaves less than the second number. */
static const double SUBTRACTED_DECAY = 9, DENSE_ACCURACY = 1e-9;

/* A level's own error is far above the accuracy of its integrals. So the measured error of the
 * hierarchical method may be this many times that. */
static const double LADDER_SLACK = 5;

/* What is made for each of the study's shapes. */
typedef struct Prototype {
    Scatterer scatterer;
    Space *reached; /* NULL where the whole space serves */
    OwnBlock block;
    WaveBlock wave;
} Prototype;

typedef struct Node Node;

/* Xi at an imaginary wavenumber, or the spectral shift at a real one. */
typedef struct Quantity {
    CasimirStatus (*make_own_block)(const Node *node, Prototype *prototype, CasimirError *error);
    /* The index is of the pose in the request. */
    CasimirStatus (*solve)(Node *node, size_t index, Arrangement bodies, Solution *solution,
                           CasimirError *error);
} Quantity;

struct Node {
    const NodeJob *job;
    const CasimirStudy *study;
    const Quantity *quantity;
    Problem problem;
    Prototype *prototypes;
    const Scatterer **scatterers; /* for each body */
    Subspace *subspace;
    bool has_own_blocks;
    CasimirOutcome *outcome;
};

static bool may_subtract(const Node *node) {
    return node->study->prepared.level->method == CASIMIR_METHOD_DENSE &&
           !node->study->settings.eigenvalues;
}

static CasimirStatus make_decaying_block(const Node *node, Prototype *prototype,
                                         CasimirError *error) {
    const Level *level = node->study->prepared.level;
    Factoring factoring = level->meshes[prototype - node->prototypes].has_hierarchical_factor
                              ? FACTORING_HIERARCHICAL
                          : may_subtract(node) ? FACTORING_DENSE_COPY
                                               : FACTORING_DENSE;
    if (level->method != CASIMIR_METHOD_INVERSE_FREE)
        return own_operator_factor(&node->problem, &prototype->scatterer, factoring, error);
    if (own_operator_assemble(&node->problem, &prototype->scatterer, error))
        return error->status;
    return own_operator_precondition(&node->problem, &prototype->scatterer, error);
}

static CasimirStatus make_own_blocks(Node *node, CasimirError *error) {
    for (size_t s = 0; !node->has_own_blocks && s < node->study->shape_count; s++)
        if (node->quantity->make_own_block(node, &node->prototypes[s], error))
            return error->status;
    node->has_own_blocks = true;
    return CASIMIR_OK;
}

/* A torque is smaller than Xi by its lever over the gap, but the modes that the subspace misses
 * turn with the body in full. */
static double subspace_accuracy(const Node *node, size_t index) {
    const CasimirStudy *study = node->study;
    double share = study->settings.eigenvalues ? EIGENVALUE_ACCURACY : 1;
    for (size_t s = 0; study_wants_gradients(study) && s < study->shape_count; s++)
        share = min(share,
                    study->shapes[s]->radius / study_gap(study, node->job->request->points[index]));
    if (study_wants_gradients(study) && !study_is_adaptive(study))
        share *= CANCELLED_LOAD_ACCURACY;
    return share * node->problem.accuracy;
}

static CasimirStatus solve_by_krylov(Node *node, size_t index, System *system, Solution *solution,
                                     CasimirError *error) {
    double accuracy = subspace_accuracy(node, index);
    bool is_solved;
    if (subspace_recall(node->subspace, system, accuracy, solution, &is_solved, error) || is_solved)
        return is_solved ? CASIMIR_OK : error->status;
    if (make_own_blocks(node, error) ||
        subspace_grow(node->subspace, system, accuracy, solution, error))
        return error->status;
    double of_factors = factor_error(system);
    solution->error += of_factors * solution->magnitude;
    return isnan(of_factors) ? fail_no_memory(error) : CASIMIR_OK;
}

/* Where a subtraction is not safe, `auto` falls back on Krylov's method. */
static CasimirStatus solve_densely(Node *node, size_t index, System *system, Solution *solution,
                                   CasimirError *error) {
    const CasimirStudy *study = node->study;
    bool is_chosen = study->settings.solver.method == CASIMIR_METHOD_AUTO, is_safe = false;
    double decay = physics_decay(node->problem.medium, node->job->k) *
                   study_gap(study, node->job->request->points[index]);
    if (may_subtract(node) && decay < SUBTRACTED_DECAY &&
        subtraction_solve(system, is_chosen ? node->problem.accuracy : DENSE_ACCURACY, solution,
                          &is_safe, error))
        return error->status;
    if (!is_safe)
        return is_chosen ? solve_by_krylov(node, index, system, solution, error)
                         : dense_solve(system, solution, error);
    solution->dimension = is_chosen ? system_size(system) : 0;
    return CASIMIR_OK;
}

static CasimirStatus find_log_determinant(Node *node, size_t index, Interaction *interaction,
                                          Solution *solution, CasimirError *error) {
    const CasimirSettings *settings = &node->study->settings;
    System *system = &interaction->system;
    switch (node->study->prepared.level->method) {
    case CASIMIR_METHOD_KRYLOV:
        return solve_by_krylov(node, index, system, solution, error);
    case CASIMIR_METHOD_DENSE:
        return solve_densely(node, index, system, solution, error);
    case CASIMIR_METHOD_HIERARCHICAL:
        return hierarchical_solve(system, &interaction->source,
                                  (study_is_adaptive(node->study) ? LADDER_SLACK : 1) *
                                      node->problem.accuracy,
                                  solution, error);
    default: {
        ProjectionSettings projection = {settings->solver.method == CASIMIR_METHOD_INVERSE_FREE,
                                         (size_t)settings->solver.dimension,
                                         settings->solver.threshold, settings->solver.shift};
        return projection_solve(system, &projection,
                                node->job->recycled ? &node->job->recycled[index] : NULL, solution,
                                error);
    }
    }
}

static CasimirStatus solve_decaying(Node *node, size_t index, Arrangement bodies,
                                    Solution *solution, CasimirError *error) {
    Interaction interaction = {.problem = &node->problem,
                               .bodies = bodies,
                               .is_streamed = node->study->prepared.level->method ==
                                              CASIMIR_METHOD_HIERARCHICAL};
    if (study_wants_gradients(node->study)) {
        double *value = node->outcome->values[index].bytes.data;
        interaction.gradients = (Gradient *)(value + value_gradients_at(node->study));
        solution->use_weights = interaction_use_weights;
        solution->context = &interaction;
    }
    CasimirStatus status = interaction_assemble(&interaction)
                               ? find_log_determinant(node, index, &interaction, solution, error)
                               : fail_no_memory(error);
    solution->context = NULL;
    node->outcome->matvecs += interaction.system.matvecs;
    interaction_destroy(&interaction);
    return status;
}

static CasimirStatus make_wave_block(const Node *node, Prototype *prototype, CasimirError *error) {
    return wave_operator_factor(&node->problem, &prototype->scatterer, &prototype->wave, error);
}

static CasimirStatus solve_wave(Node *node, size_t index, Arrangement bodies, Solution *solution,
                                CasimirError *error) {
    (void)index;
    return wave_operator_solve(&node->problem, bodies, solution, &node->outcome->matvecs, error);
}

static const Quantity XI = {make_decaying_block, solve_decaying},
                      SPECTRAL_SHIFT = {make_wave_block, solve_wave};

/* With stored bases, the own blocks wait for a pose that those cannot serve. */
static CasimirStatus make_prototypes(Node *node, CasimirError *error) {
    const CasimirStudy *study = node->study;
    node->prototypes = array_create(study->shape_count, sizeof(Prototype));
    node->scatterers = array_create(study->body_count, sizeof(const Scatterer *));
    const bool *left_out = subspace_choose_reach(node->subspace);
    if (!node->prototypes || !node->scatterers || !left_out)
        return fail_no_memory(error);
    for (size_t b = 0; b < study->body_count; b++)
        node->scatterers[b] = &node->prototypes[study->shape_of[b]].scatterer;
    for (size_t s = 0; s < study->shape_count; s++) {
        Prototype *prototype = &node->prototypes[s];
        if (!reach_make_space(study, s, left_out, &prototype->reached))
            return fail_no_memory(error);
        prototype->scatterer = (Scatterer){
            .wall = &study->walls[s],
            .space = prototype->reached ? prototype->reached : study->prepared.spaces[s],
            .radius = study->shapes[s]->radius,
            .block = study->axis->decays ? &prototype->block : &prototype->wave.decaying};
        prototype->block = own_operator_outline(&node->problem, &prototype->scatterer);
    }
    subspace_load(node->subspace, node->scatterers);
    return subspace_has_bases(node->subspace) ? CASIMIR_OK : make_own_blocks(node, error);
}

static CasimirStatus compute_pose(Node *node, size_t index, CasimirError *error) {
    const CasimirStudy *study = node->study;
    size_t point = node->job->request->points[index];
    CasimirBytes bytes = node->outcome->values[index].bytes;
    double *value = memset(bytes.data, 0, bytes.size);
    Solution solution = {.eigenvalue_count = (size_t)study->settings.eigenvalues,
                         .eigenvalues = value + VALUE_EIGENVALUES};
    solution_list_eigenvalues(&solution, NULL, 0);
    if (study->axis->decays &&
        physics_decay(node->problem.medium, node->job->k) * study_gap(study, point) >
            VANISHING_DECAY)
        return CASIMIR_OK;
    if (!node->prototypes && make_prototypes(node, error))
        return error->status;
    Arrangement bodies = {study->body_count, node->scatterers,
                          &study->placements[point * study->body_count], poses_plane(study, point),
                          study->has_plane ? &study->walls[study->shape_count] : NULL};
    CasimirStatus status = node->quantity->solve(node, index, bodies, &solution, error);
    value[VALUE_XI] = solution.xi;
    value[VALUE_ERROR] = solution.error;
    value[VALUE_SUBSPACE_CHANGE] = solution.subspace_change;
    value[VALUE_RESONANCE_GAIN] = solution.resonance_gain;
    value[VALUE_MAGNITUDE] = solution.magnitude;
    value[VALUE_DIMENSION] = (double)solution.dimension;
    return status;
}

static Problem problem_of(const NodeJob *job) {
    const CasimirStudy *study = job->study;
    const Level *level = study->prepared.level;
    return (Problem){.physics = study->physics,
                     .medium = scene_medium(study->scene),
                     .k = study->dimension == 2 && study->dirichlet_count == 0
                              ? max(job->k, LEAST_PLANAR_WAVENUMBER)
                              : job->k,
                     .backend = study->backend,
                     .rules = study->prepared.rules,
                     .accuracy = level->accuracy / level->integral_gain,
                     .coupling_gain = level->coupling_gain,
                     .element_count = level->averaged_elements,
                     .team = job->team};
}

CasimirStatus node_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error) {
    const CasimirStudy *study = job->study;
    Node node = {.job = job,
                 .study = study,
                 .quantity = study->axis->decays ? &XI : &SPECTRAL_SHIFT,
                 .problem = problem_of(job),
                 .subspace = subspace_create(job),
                 .outcome = outcome};
    CasimirStatus status = node.subspace ? CASIMIR_OK : fail_no_memory(error);
    for (size_t i = 0; !status && i < job->request->point_count; i++)
        status = compute_pose(&node, i, error);
    if (!status && !subspace_finish(node.subspace, outcome))
        status = fail_no_memory(error);
    subspace_destroy(node.subspace);
    for (size_t s = 0; node.prototypes && s < study->shape_count; s++) {
        own_block_destroy(&node.prototypes[s].block);
        wave_block_destroy(&node.prototypes[s].wave);
        space_destroy(node.prototypes[s].reached);
    }
    free(node.prototypes);
    free(node.scatterers);
    return status;
}
