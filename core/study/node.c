#include "study/node.h"

#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "logdet/block_krylov.h"
#include "logdet/reduced.h"
#include "logdet/wave.h"
#include "study/poses.h"
#include "study/value.h"

typedef struct Node {
    const NodeJob *job;
    const CasimirStudy *study;
    /* For own blocks and cross blocks. The second of each is for the imaginary part at a real k. */
    Integrator integrators[2], crossing[2];
    WaveSelf *own;       /* for each shape; only its Self is used at an imaginary one */
    const Self **selves; /* for each body */
    bool *left_out;
    BlockKrylov *krylov;
} Node;

/* Elements that span many decay lengths cannot be integrated, but the mesh has them only where the
 * field of the other bodies has died away. Leaving them out changes Xi by exp(-2 k depth). */
static void leave_out_unreached(const Node *node, size_t shape, bool *left_out) {
    const Request *request = node->job->request;
    const Space *space = node->study->prepared.spaces[shape];
    double k = green_decay(&node->integrators[0].green),
           depth = (2 - log(node->integrators[0].accuracy) / 2) / k;
    for (size_t e = 0; e < space->element_count; e++) {
        Ball ball = space->layout.elements[e].ball;
        left_out[e] = k * ball.radius > 4;
        for (size_t i = 0; left_out[e] && i < request->point_count; i++) {
            double reach =
                1.01 * (study_gap(node->study, request->points[i]) + depth + ball.radius);
            left_out[e] = poses_clearance(node->study, request->points[i], shape,
                                          vec3_add(ball.centre, space->origin), reach) >= reach;
        }
    }
}

static CasimirStatus make_own_blocks(Node *node, CasimirError *error) {
    const CasimirStudy *study = node->study;
    size_t elements = 0;
    for (size_t s = 0; s < study->shape_count; s++)
        elements += study->prepared.spaces[s]->element_count;
    node->own = array_create(study->shape_count, sizeof(WaveSelf));
    node->selves = array_create(study->body_count, sizeof(const Self *));
    node->left_out = array_create(elements, sizeof(bool));
    if (!node->own || !node->selves || !node->left_out)
        return fail_no_memory(error);
    for (size_t b = 0; b < study->body_count; b++)
        node->selves[b] = &node->own[study->shape_of[b]].self;
    CasimirStatus status = CASIMIR_OK;
    Team *team = node->job->team;
    bool *left_out = node->left_out;
    for (size_t s = 0; !status && s < study->shape_count; s++) {
        const Space *space = study->prepared.spaces[s];
        Self *self = &node->own[s].self;
        leave_out_unreached(node, s, left_out);
        self->side = (Side){space, space->layout, left_out};
        left_out += space->element_count;
        if (study->settings.real_wavenumbers)
            status = wave_self_factor(node->integrators, team, &node->own[s], error);
        else if (study->settings.solver.method == CASIMIR_METHOD_INVERSE_FREE)
            status = self_assemble(node->integrators, team, self, error);
        else
            status = self_factor(node->integrators, team, self, error);
    }
    return status;
}

static size_t fewest_elements(const CasimirStudy *study) {
    size_t elements = SIZE_MAX;
    for (size_t s = 0; s < study->shape_count; s++)
        elements = min_size(elements, study->prepared.spaces[s]->element_count);
    return elements;
}

/* Near an interior resonance a body's own block is nearly singular, on a density that has almost no
 * field outside. An error in that field is magnified by the block's gain. */
static void choose_crossing(Node *node) {
    const CasimirStudy *study = node->study;
    double accuracy = node->integrators[0].accuracy, wanted = accuracy;
    for (size_t s = 0; s < study->shape_count; s++)
        if (node->own[s].gain > RESONANT_GAIN)
            wanted = min(wanted, max(accuracy * RESONANT_GAIN / node->own[s].gain, 1e-11));
    for (int p = 0; p <= study->settings.real_wavenumbers; p++)
        node->crossing[p] = integrator_between_bodies(
            integrator_make(study->kernel, study->prepared.rules, node->integrators[p].green,
                            wanted, fewest_elements(study)));
}

/* Eigenvalues are wanted far below the ones that matter to Xi. A torque is smaller than Xi by its
 * lever over the gap, but the modes that the subspace misses turn with the body in full. */
static double subspace_accuracy(const Node *node, size_t index) {
    const CasimirStudy *study = node->study;
    double share = study->settings.eigenvalues ? 1e-4 : 1;
    for (size_t s = 0; study_wants_loads(study) && s < study->shape_count; s++)
        share = min(share,
                    study->shapes[s]->radius / study_gap(study, node->job->request->points[index]));
    return share * node->integrators[0].accuracy;
}

static CasimirStatus solve(Node *node, size_t index, System parts[2], Solution *solution,
                           CasimirError *error) {
    const CasimirSettings *settings = &node->study->settings;
    if (settings->real_wavenumbers)
        return wave_solve(parts, node->integrators[0].accuracy, solution, error);
    if (settings->solver.method == CASIMIR_METHOD_DENSE)
        return dense_solve(parts, solution, error);
    if (settings->solver.method == CASIMIR_METHOD_AUTO)
        return block_krylov_solve(node->krylov, parts, subspace_accuracy(node, index), solution,
                                  error);
    ProjectionSettings projection = {settings->solver.method == CASIMIR_METHOD_INVERSE_FREE,
                                     (size_t)settings->solver.dimension, settings->solver.threshold,
                                     settings->solver.shift};
    return projection_solve(parts, &projection,
                            node->job->recycled ? &node->job->recycled[index] : NULL, solution,
                            error);
}

static CasimirStatus compute_pose(Node *node, size_t index, CasimirOutcome *outcome,
                                  CasimirError *error) {
    const CasimirStudy *study = node->study;
    size_t point = node->job->request->points[index];
    double *value = outcome->values[index].bytes.data;
    memset(value, 0, outcome->values[index].bytes.size);
    Solution solution = {.eigenvalue_count = (size_t)study->settings.eigenvalues,
                         .eigenvalues = value + VALUE_EIGENVALUES};
    solution_list_eigenvalues(&solution, NULL, 0);
    if (green_decay(&node->integrators[0].green) * study_gap(study, point) > VANISHING_DECAY)
        return CASIMIR_OK;
    if (!node->own) {
        if (make_own_blocks(node, error))
            return error->status;
        choose_crossing(node);
    }
    solution.slopes = study_wants_loads(study) ? (Slopes *)(value + value_slopes_at(study)) : NULL;
    Arrangement bodies = {study->body_count, node->selves,
                          &study->placements[point * study->body_count], poses_plane(study, point)};
    System parts[2] = {0};
    bool ok = true;
    for (int p = 0; ok && p <= study->settings.real_wavenumbers; p++) {
        parts[p] = (System){.bodies = bodies,
                            .integrator = &node->crossing[p],
                            .for_loads = study_wants_loads(study),
                            .team = node->job->team};
        ok = system_assemble(&parts[p]);
    }
    CasimirStatus status = ok ? solve(node, index, parts, &solution, error) : fail_no_memory(error);
    bool has_bases =
        study->settings.solver.method == CASIMIR_METHOD_AUTO && !study->settings.real_wavenumbers;
    if (!status && index == 0 && has_bases &&
        !block_krylov_save(node->krylov, parts, &outcome->subspace.bytes))
        status = fail_no_memory(error);
    value[VALUE_XI] = solution.xi;
    value[VALUE_ERROR] = solution.error;
    value[VALUE_DOUBT] = solution.doubt;
    value[VALUE_MAGNITUDE] = solution.magnitude;
    value[VALUE_DIMENSION] = (double)solution.dimension;
    outcome->matvecs += parts[0].matvecs;
    system_destroy(&parts[0]);
    system_destroy(&parts[1]);
    return status;
}

CasimirStatus node_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error) {
    const CasimirStudy *study = job->study;
    Node node = {
        .job = job, .study = study, .krylov = block_krylov_create(study->body_count, job->start)};
    for (int p = 0; p <= study->settings.real_wavenumbers; p++) {
        GreenPart part = !study->settings.real_wavenumbers ? GREEN_DECAYING
                         : p                               ? GREEN_WAVE_IMAGINARY
                                                           : GREEN_WAVE_REAL;
        node.integrators[p] = integrator_make(
            study->kernel, study->prepared.rules, (Green){part, study->dimension, job->k},
            study->prepared.level->accuracy, fewest_elements(study));
    }
    CasimirStatus status = node.krylov ? CASIMIR_OK : fail_no_memory(error);
    for (size_t i = 0; !status && i < job->request->point_count; i++)
        status = compute_pose(&node, i, outcome, error);
    outcome->used_start |= node.krylov && block_krylov_used_start(node.krylov);
    block_krylov_destroy(node.krylov);
    for (size_t s = 0; node.own && s < study->shape_count; s++)
        wave_self_destroy(&node.own[s]);
    free(node.own);
    free(node.selves);
    free(node.left_out);
    return status;
}
