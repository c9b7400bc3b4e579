#include "study/node.h"

#include <string.h>

#include "base/memory.h"
#include "operator/wave_operator.h"
#include "study/poses.h"
#include "study/reach.h"
#include "study/solver.h"
#include "study/value.h"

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

static CasimirStatus make_decaying_block(const Node *node, Prototype *prototype,
                                         CasimirError *error) {
    if (node->study->prepared.level->method != CASIMIR_METHOD_INVERSE_FREE)
        return own_operator_factor(
            &node->problem, &prototype->scatterer,
            solver_factoring(node->study, (size_t)(prototype - node->prototypes)), error);
    if (own_operator_assemble(&node->problem, &prototype->scatterer, error))
        return error->status;
    return own_operator_precondition(&node->problem, &prototype->scatterer, error);
}

static CasimirStatus make_own_blocks(void *context, CasimirError *error) {
    Node *node = context;
    for (size_t s = 0; !node->has_own_blocks && s < node->study->shape_count; s++)
        if (node->quantity->make_own_block(node, &node->prototypes[s], error))
            return error->status;
    node->has_own_blocks = true;
    return CASIMIR_OK;
}

static CasimirStatus solve_decaying(Node *node, size_t index, Arrangement bodies,
                                    Solution *solution, CasimirError *error) {
    const Solver solver = {node->job, &node->problem, node->subspace, index, make_own_blocks, node};
    Interaction interaction = {
        .problem = &node->problem, .bodies = bodies, .is_streamed = solver_streams(&solver)};
    if (study_wants_gradients(node->study)) {
        double *value = node->outcome->values[index].bytes.data;
        interaction.gradients = (Gradient *)(value + value_gradients_at(node->study));
        solution->use_weights = interaction_use_weights;
        solution->context = &interaction;
    }
    CasimirStatus status = interaction_assemble(&interaction)
                               ? solver_find_xi(&solver, &interaction, solution, error)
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
