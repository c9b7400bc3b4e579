/* Under `auto` the level rises, on a few nodes, until the mesh's error leaves room for the rest.
 * Only that last level then takes more nodes. */
#include "study/refine.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "study/level.h"
#include "study/mesh_error.h"
#include "study/value.h"

/* Of the tolerance, for all sources but the frequency rule. */
static const double MESH_SHARE = 0.85;

typedef struct Refining {
    TaskList *tasks;
    Band *band;
    size_t rank, count;
    const OutputsJob *job;
    Standing *standing;
    double *mesh_errors, *changes; /* of each output, at the last level compared */
} Refining;

static Series fetch(const Refining *r, int level, NodeSet set) {
    return task_list_fetch(r->tasks, r->band, r->rank, level, set);
}

/* Takes the series. */
static void adopt(Refining *r, Series series, const Series *coarser) {
    if (!outputs_find(r->job, &series, coarser, r->standing->outputs))
        r->tasks->failed = true;
    for (size_t i = 0; i < r->count; i++)
        r->standing->outputs[i].errors.mesh = r->mesh_errors[i];
    free(r->standing->best.values);
    r->standing->best = series;
}

/* Returns whether the ladder has ended. */
static bool climb(Refining *r, NodeSet set, CasimirError *error) {
    const CasimirStudy *study = r->job->study;
    Standing *standing = r->standing;
    for (int level = 0;; level++) {
        if (limit_find(study, r->band, level, &standing->limit, error))
            return false;
        if (standing->limit)
            return standing->best.values != NULL;
        Series series = fetch(r, level, set), coarser = standing->best;
        standing->next_level = level + 1;
        /* There is no estimate without two levels, so the second need not wait for the first. */
        if (level > 0 && (!series.values || !coarser.values)) {
            free(series.values);
            return false;
        }
        if (!series.values)
            continue;
        adopt(r, series, level > 0 ? &coarser : NULL);
        if (level == 0)
            continue;
        mesh_errors_estimate(r->job, &r->band->levels[level], r->changes, standing->outputs);
        for (size_t i = 0; i < r->count; i++)
            r->mesh_errors[i] = standing->outputs[i].errors.mesh;
        if (outputs_error_ratio(study, standing->outputs, false) <= MESH_SHARE)
            return true;
    }
}

/* The paper's step: with an error of order h^2, the limit is fine + (fine - coarse) / (r^2 - 1),
 * where r is the ratio of the sizes. Near an edge the order is lower, down to h at a rim. */
static void extrapolate(Refining *r, Series coarse, Series fine) {
    const CasimirStudy *study = r->job->study;
    const Level *levels = r->band->levels;
    double ratio = level_mesh_size(study, &levels[0]) / level_mesh_size(study, &levels[1]);
    double step = 1 / (ratio * ratio - 1);
    bool smooth = true;
    for (size_t s = 0; s < study->shape_count; s++) {
        CasimirShapeType type = study->shapes[s]->spec.type;
        smooth &= type == CASIMIR_SPHERE || type == CASIMIR_ELLIPSOID || type == CASIMIR_TORUS ||
                  type == CASIMIR_CIRCLE || type == CASIMIR_ELLIPSE;
    }
    for (size_t j = 0; j < fine.set.count; j++) {
        double *to = fine.values + j * fine.length;
        const double *from = series_value(&coarse, j);
        double xi = to[VALUE_XI] + step * (to[VALUE_XI] - from[VALUE_XI]);
        /* Where the meshes disagree wildly the step could change the sign; the ratio cannot. */
        bool wild =
            !study->settings.real_wavenumbers && xi > to[VALUE_XI] / 2 && from[VALUE_XI] < 0;
        to[VALUE_XI] = wild ? to[VALUE_XI] * pow(to[VALUE_XI] / from[VALUE_XI], step) : xi;
        to[VALUE_ERROR] += step * (to[VALUE_ERROR] + from[VALUE_ERROR]);
        for (size_t entry = value_slopes_at(study); entry < fine.length; entry++)
            to[entry] += step * (to[entry] - from[entry]);
    }
    adopt(r, fine, &coarse);
    /* `change` is now (1 + step) times the difference of the two meshes. */
    double left = (smooth ? step : 1.1 / (ratio - 1) - step) / (1 + step);
    for (size_t i = 0; i < r->count; i++) {
        r->standing->outputs[i].errors.mesh = left * r->standing->outputs[i].change;
        r->standing->outputs[i].errors.integration *= 1 + 2 * step;
    }
}

/* Evaluates the final level, or the job's own meshes, on a set. False if values are missing. */
static bool evaluate(Refining *r, NodeSet set) {
    const CasimirStudy *study = r->job->study;
    bool two_meshes = level_count(study) == 2;
    Series series = fetch(r, study_is_adaptive(study) ? r->standing->best.level : 0, set);
    Series fine = two_meshes ? fetch(r, 1, set) : (Series){0};
    bool complete = series.values && (fine.values || !two_meshes);
    if (complete && two_meshes) {
        extrapolate(r, series, fine);
    } else if (complete || (series.values && !r->standing->best.values)) {
        adopt(r, series, NULL);
        series.values = NULL;
    }
    if (!complete)
        free(fine.values);
    free(series.values);
    return complete;
}

static bool needs_more_nodes(const Refining *r, NodeSet set) {
    const CasimirStudy *study = r->job->study;
    if (set.kind != NODES_CHEBYSHEV || set.count == MAX_INTERPOLATION_NODES)
        return false;
    double whole = outputs_error_ratio(study, r->standing->outputs, true),
           rest = outputs_error_ratio(study, r->standing->outputs, false);
    /* Five nodes give too rough an estimate to trust, unless the sum hardly depends on them. */
    if (set.count < 9)
        return whole - rest > 1e-3 ||
               r->standing->outputs[INTEGRAL_ENERGY].errors.frequency >
                   1e-9 * fabs(r->standing->outputs[INTEGRAL_ENERGY].value.x);
    return whole > max(1, 1.1 * rest) || (whole > 1 && rest < 0.97);
}

CasimirStatus refine_point(TaskList *tasks, Band *band, size_t rank, const OutputsJob *job,
                           NodeSet first, Standing *standing, CasimirError *error) {
    Refining r = {tasks, band, rank, outputs_count(job->study), job, standing, NULL, NULL};
    r.mesh_errors = array_create(2 * r.count, sizeof(double));
    if (!r.mesh_errors)
        return fail_no_memory(error);
    r.changes = r.mesh_errors + r.count;
    for (size_t i = 0; i < r.count; i++)
        r.mesh_errors[i] = NAN;
    error->status = CASIMIR_OK;
    standing->next_level = level_count(job->study);
    standing->finished =
        study_is_adaptive(job->study) ? climb(&r, first, error) : evaluate(&r, first);
    for (NodeSet set = first; standing->finished && needs_more_nodes(&r, set);) {
        standing->next_level = MAX_LEVELS;
        set.count = 2 * set.count - 1;
        standing->finished = evaluate(&r, set);
    }
    free(r.mesh_errors);
    return tasks->failed ? fail_no_memory(error) : error->status;
}
