/* From a task's request to its outcome. */
#include "casimir/task.h"

#include <cblas.h>
#include <string.h>

#include "base/denormals.h"
#include "base/memory.h"
#include "study/chain.h"
#include "study/curvature.h"
#include "study/level.h"
#include "study/meshless.h"
#include "study/node.h"
#include "study/proximity.h"
#include "study/span.h"
#include "study/value.h"

static bool fits_study(const CasimirStudy *study, const Request *request, size_t size) {
    bool ok = request->point_count <= study->point_count &&
              size == request_size(request->point_count) && request->band < study->band_count &&
              request->level < (size_t)level_count(study) && request->node < request->node_count &&
              request->node_kind <= NODES_FIT &&
              (request->node_kind != NODES_LISTED ||
               request->node_count == study->settings.wavenumber_count);
    for (size_t i = 0; ok && i < request->point_count; i++)
        ok = request->points[i] < study->point_count;
    return ok;
}

static CasimirOutcome *outcome_create(const CasimirStudy *study, const Request *request,
                                      const CasimirKey *series, double k) {
    CasimirOutcome *outcome = calloc(1, sizeof *outcome);
    if (outcome)
        outcome->values = array_create(request->point_count, sizeof(CasimirEntry));
    bool ok = outcome && outcome->values;
    for (size_t i = 0, length = value_length(study); ok && i < request->point_count; i++) {
        CasimirBytes bytes = {array_create(length, sizeof(double)), length * sizeof(double)};
        outcome->values[outcome->value_count++] =
            (CasimirEntry){value_key(study, series, request->points[i], request->node, k), bytes};
        ok = bytes.data != NULL;
    }
    if (ok)
        return outcome;
    casimir_outcome_destroy(outcome);
    return NULL;
}

static CasimirStatus compute_node(const NodeJob *job, CasimirOutcome *outcome,
                                  CasimirError *error) {
    if (study_is_meshless(job->study))
        return meshless_compute(job, outcome, error);
    return job->study->settings.force_gradient ? curvature_compute(job, outcome, error)
                                               : node_compute(job, outcome, error);
}

/* Without the vectors of the node before, the chain is run again from its first node, which gives
 * the same values to the bit. */
static CasimirStatus compute_chain(NodeJob *job, CasimirBytes start, CasimirOutcome *outcome,
                                   CasimirError *error) {
    const Request *request = job->request;
    size_t count = request->point_count * curvature_poses(job->study);
    job->recycled = array_create(count, sizeof(Recycled));
    if (!job->recycled)
        return fail_no_memory(error);
    outcome->used_start =
        request->node > 0 && chain_load(start, request->node - 1,
                                        job->study->prepared.level->unknowns, job->recycled, count);
    CasimirStatus status = CASIMIR_OK;
    for (size_t node = outcome->used_start ? request->node : 0; !status && node <= request->node;
         node++) {
        job->k = nodes_wavenumber(job->study, &job->study->bands[request->band],
                                  request_nodes(request), node);
        status = compute_node(job, outcome, error);
    }
    if (!status && !chain_save(job->recycled, count, request->node, &outcome->subspace.bytes))
        status = fail_no_memory(error);
    for (size_t i = 0; i < count; i++)
        matrix_destroy(&job->recycled[i].vectors);
    free(job->recycled);
    return status;
}

static CasimirStatus compute(CasimirStudy *study, const Request *request, CasimirBytes start,
                             Team *team, CasimirOutcome **outcome, CasimirError *error) {
    Band *band = &study->bands[request->band];
    const Level *level = &band->levels[request->level];
    if (level_make(study, band, (int)request->level, error))
        return error->status;
    NodeJob job = {
        study, request, nodes_wavenumber(study, band, request_nodes(request), request->node),
        team,  {0},     NULL};
    CasimirKey series = value_series_key(study, band, level, request_nodes(request));
    *outcome = level->state == LEVEL_MADE && level_prepare(study, level, team)
                   ? outcome_create(study, request, &series, job.k)
                   : NULL;
    if (!*outcome)
        return fail_no_memory(error);
    if (study->settings.solver.recycle) {
        (*outcome)->subspace.key = chain_key(study, &series, request->points, request->point_count);
        return compute_chain(&job, start, *outcome, error);
    }
    job.start = start;
    if (compute_node(&job, *outcome, error))
        return error->status;
    bool ok = !request->span_slot || span_list(study, band, request->span_slot, *outcome);
    return ok ? CASIMIR_OK : fail_no_memory(error);
}

static bool fits_span(const CasimirStudy *study, const Request *request) {
    return span_equals(&request->borrowed, &(Span){0}) ||
           span_encloses(study, &request->borrowed, &study->bands[request->band]);
}

static CasimirStatus serve(CasimirStudy *study, const Request *request, size_t size,
                           CasimirBytes start, Team *team, CasimirOutcome **outcome,
                           CasimirError *error) {
    bool is_proximity = proximity_owns(study, request, size);
    if (!(is_proximity || fits_study(study, request, size)) || !fits_span(study, request))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The task was planned for another study.");
    if (!span_borrow(study, &study->bands[request->band], &request->borrowed))
        return fail_no_memory(error);
    return is_proximity ? proximity_compute(study, request, outcome, error)
                        : compute(study, request, start, team, outcome, error);
}

CasimirStatus casimir_study_compute(CasimirStudy *study, CasimirBytes request, CasimirBytes start,
                                    CasimirThreads threads, CasimirOutcome **outcome,
                                    CasimirError *error) {
    *outcome = NULL;
    Request *aligned = calloc(1, request.size + sizeof(Request));
    if (!aligned)
        return fail_no_memory(error);
    if (request.size)
        memcpy(aligned, request.data, request.size);
    /* After a fork the call would start OpenBLAS's threads again, which then spin against ours. */
    if (openblas_get_num_threads() != 1)
        openblas_set_num_threads(1);
    FloatModes modes = denormals_flush();
    Team *team = team_create(threads);
    CasimirStatus status = serve(study, aligned, request.size, start, team, outcome, error);
    team_destroy(team);
    denormals_restore(modes);
    free(aligned);
    if (status) {
        casimir_outcome_destroy(*outcome);
        *outcome = NULL;
    }
    return status;
}

void casimir_outcome_destroy(CasimirOutcome *outcome) {
    if (!outcome)
        return;
    for (size_t i = 0; i < outcome->value_count; i++)
        free(outcome->values[i].bytes.data);
    free(outcome->values);
    free(outcome->subspace.bytes.data);
    free(outcome);
}
