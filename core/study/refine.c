/* Under `auto` the level rises, on a few nodes, until the mesh's error leaves room for the rest.
 * Only that last level then takes more nodes. */
#include "study/refine.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "study/frequency/kriging.h"
#include "study/level.h"
#include "study/mesh_error.h"
#include "study/meshless.h"
#include "study/surface_doubt.h"
#include "study/value.h"

/* Of the tolerance, for all sources but the frequency rule. */
static const double MESH_SHARE = 0.85;

/* Past this share the other sources leave the frequency rule no room that is worth more nodes.
 * Nodes are then added only while the whole error is over this many times theirs. */
static const double CROWDED_SHARE = 0.97, CROWDED_GAIN = 1.1;

/* Fewer Chebyshev nodes give too rough an estimate to trust, unless the sums hardly depend on them:
 * unless their error is below these shares of the tolerance and of the energy. */
enum { LEAST_TRUSTED_NODES = 9 };
static const double IDLE_TOLERANCE_SHARE = 1e-3, IDLE_ENERGY_SHARE = 1e-9;

/* A stretch whose tail has this share of the rule's error grows by a step in k gap, up to a limit.
 */
static const double DOMINANT_SHARE = 0.8, EXTENSION_STEP = 4, GREATEST_EXTENSION = 8;

typedef struct Refining {
    TaskList *tasks;
    Band *band;
    size_t rank, count;
    const OutputsJob *job;
    PointState *state;
    double *mesh_errors, *changes; /* of each output, at the last level compared */
} Refining;

static Series fetch(const Refining *r, int level, NodeSet set) {
    return task_list_fetch(r->tasks, r->band, r->rank, level, set);
}

/* Takes the series. */
static void adopt(Refining *r, Series series, const Series *coarser) {
    if (!outputs_find(r->job, &series, coarser, r->state->outputs))
        r->tasks->failed = true;
    for (size_t i = 0; i < r->count; i++)
        r->state->outputs[i].errors.mesh = r->mesh_errors[i];
    surface_doubt_reserve(r->job, r->state->outputs);
    free(r->state->best.values);
    r->state->best = series;
}

/* Goes up from a level until the errors but the frequency rule's are within a share of the
 * tolerance. Returns whether the ladder has ended. */
static bool climb(Refining *r, NodeSet set, int first_level, double share, CasimirError *error) {
    const CasimirStudy *study = r->job->study;
    PointState *state = r->state;
    for (int level = first_level;; level++) {
        if (limit_find(study, r->band, level, &state->limit, error))
            return false;
        if (state->limit)
            return state->best.values != NULL;
        Series series = fetch(r, level, set), coarser = state->best;
        state->next_level = level + 1;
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
        if (study_is_meshless(study))
            meshless_errors_estimate(study, state->outputs);
        else
            mesh_errors_estimate(r->job, &r->band->levels[level], r->changes, state->outputs);
        for (size_t i = 0; i < r->count; i++)
            r->mesh_errors[i] = state->outputs[i].errors.mesh;
        if (outputs_error_ratio(study, state->outputs, false) <= share)
            return true;
    }
}

static bool have_one_sign(const Series *coarse, const Series *fine) {
    double sign = copysign(1, fine->values[VALUE_XI]);
    bool alike = true;
    for (size_t j = 0; j < fine->set.count; j++)
        alike &= sign * series_value(coarse, j)[VALUE_XI] >= 0 &&
                 sign * series_value(fine, j)[VALUE_XI] >= 0;
    return alike;
}

/* Where the meshes disagree so wildly that the step would halve a Xi of one sign, or reverse it,
 * the step is taken in log|Xi|. */
static double extrapolate_xi(double coarse, double fine, double step, bool keeps_sign) {
    double xi = fine + step * (fine - coarse);
    return keeps_sign && coarse != 0 && copysign(1, coarse) * xi < fabs(fine) / 2
               ? fine * pow(fine / coarse, step)
               : xi;
}

/* The paper's step: with an error of order h^2, the limit is fine + (fine - coarse) / (r^2 - 1),
 * where r is the ratio of the sizes. Near an edge the order is lower, down to h at a rim. */
static void extrapolate(Refining *r, Series coarse, Series fine) {
    const CasimirStudy *study = r->job->study;
    const Level *levels = r->band->levels;
    double ratio = level_mesh_size(study, &levels[0]) / level_mesh_size(study, &levels[1]);
    double step = 1 / (ratio * ratio - 1);
    bool smooth = true, keeps_sign = study->axis->decays && have_one_sign(&coarse, &fine);
    for (size_t s = 0; s < study->shape_count; s++)
        smooth &= shape_is_smooth(study->shapes[s]);
    for (size_t j = 0; j < fine.set.count; j++) {
        double *to = fine.values + j * fine.length;
        const double *from = series_value(&coarse, j);
        to[VALUE_XI] = extrapolate_xi(from[VALUE_XI], to[VALUE_XI], step, keeps_sign);
        to[VALUE_ERROR] += step * (to[VALUE_ERROR] + from[VALUE_ERROR]);
        for (size_t entry = value_gradients_at(study); entry < fine.length; entry++)
            to[entry] += step * (to[entry] - from[entry]);
    }
    adopt(r, fine, &coarse);
    /* `change` is now (1 + step) times the difference of the two meshes. */
    double left = (smooth ? step : 1.1 / (ratio - 1) - step) / (1 + step);
    for (size_t i = 0; i < r->count; i++) {
        r->state->outputs[i].errors.mesh = left * r->state->outputs[i].change;
        r->state->outputs[i].errors.integration *= 1 + 2 * step;
    }
}

/* Evaluates the final level, or the job's own meshes, on a set. False if values are missing. */
static bool evaluate(Refining *r, NodeSet set) {
    const CasimirStudy *study = r->job->study;
    bool two_meshes = level_count(study) == 2;
    Series series = fetch(r, study_is_adaptive(study) ? r->state->best.level : 0, set);
    Series fine = two_meshes ? fetch(r, 1, set) : (Series){0};
    bool complete = series.values && (fine.values || !two_meshes);
    if (complete && two_meshes) {
        extrapolate(r, series, fine);
    } else if (complete || (series.values && !r->state->best.values)) {
        adopt(r, series, NULL);
        series.values = NULL;
    }
    if (!complete)
        free(fine.values);
    free(series.values);
    return complete;
}

static bool rule_falls_short(const Refining *r, NodeSet set) {
    const Output *outputs = r->state->outputs, *energy = &outputs[INTEGRAL_ENERGY];
    double whole = outputs_error_ratio(r->job->study, outputs, true),
           rest = outputs_error_ratio(r->job->study, outputs, false);
    if (set.kind == NODES_CHEBYSHEV && set.count < LEAST_TRUSTED_NODES)
        return whole - rest > IDLE_TOLERANCE_SHARE ||
               energy->errors.frequency > IDLE_ENERGY_SHARE * energy->magnitude;
    return whole > 1 && (rest < CROWDED_SHARE || whole > CROWDED_GAIN * rest);
}

/* Whether the tail holds most of the rule's error in an output that misses the tolerance. */
static bool tail_falls_short(const Refining *r) {
    const Output *outputs = r->state->outputs;
    for (const Output *output = outputs; output < outputs + r->count; output++)
        if (output->wanted && output_error(output) > output_allowance(r->job->study, output) &&
            output->tail_error > DOMINANT_SHARE * output->errors.frequency)
            return true;
    return false;
}

/* Its hundreds of nodes repay only where no mesh limits the accuracy. */
static bool take_whole_sum(const Refining *r, NodeSet *set) {
    size_t count = kriging_whole_count(r->band->kriging);
    if (!study_is_meshless(r->job->study) || set->count >= count)
        return false;
    set->count = count;
    return true;
}

/* As many nodes as should bring the rule's error within the room that the other sources leave.
 * False if there are no more. */
static bool add_kriged_nodes(const Refining *r, NodeSet *set) {
    const Kriging *kriging = r->band->kriging;
    if (set->count >= kriging_most_nodes(kriging))
        return take_whole_sum(r, set);
    double whole = outputs_error_ratio(r->job->study, r->state->outputs, true),
           rest = outputs_error_ratio(r->job->study, r->state->outputs, false);
    double room = rest < CROWDED_SHARE ? 1 - rest : (CROWDED_GAIN - 1) * rest;
    size_t count = kriging_count_for(kriging, kriging_expected_error(kriging, set->count) * room /
                                                  (whole - rest));
    set->count = count > set->count ? count : set->count + 1;
    return true;
}

/* False if the set is good enough, or can be made no better. */
static bool improve_nodes(const Refining *r, NodeSet *set) {
    if (set->kind == NODES_KRIGING)
        return rule_falls_short(r, *set) && add_kriged_nodes(r, set);
    if (set->kind != NODES_CHEBYSHEV || !rule_falls_short(r, *set))
        return false;
    if (set->count >= LEAST_TRUSTED_NODES && set->cutoff < GREATEST_EXTENSION &&
        tail_falls_short(r))
        set->cutoff += EXTENSION_STEP;
    else if (set->count < MAX_INTERPOLATION_NODES)
        set->count = 2 * set->count - 1;
    else
        return false;
    return true;
}

/* Returns whether it has finished. */
static bool add_nodes(Refining *r, NodeSet set) {
    while (improve_nodes(r, &set)) {
        r->state->next_level = MAX_LEVELS;
        if (!evaluate(r, set))
            return false;
    }
    return true;
}

/* The first nodes give only a rough sum. If the full rule finds it smaller, as where its parts
 * cancel, the tolerance allows less, and the ladder goes on. Returns whether it has finished. */
static bool refine_adaptively(Refining *r, NodeSet first, CasimirError *error) {
    const CasimirStudy *study = r->job->study;
    PointState *state = r->state;
    double share = MESH_SHARE;
    for (int level = 0; climb(r, first, level, share, error); level = state->best.level + 1) {
        double rough = outputs_error_ratio(study, state->outputs, false);
        if (!add_nodes(r, first))
            return false;
        double settled = outputs_error_ratio(study, state->outputs, false);
        if (state->limit || settled < CROWDED_SHARE)
            return true;
        share = MESH_SHARE * rough / settled;
        if (!evaluate(r, first))
            return false;
    }
    return false;
}

CasimirStatus refine_point(TaskList *tasks, Band *band, size_t rank, const OutputsJob *job,
                           NodeSet first, PointState *state, CasimirError *error) {
    Refining r = {tasks, band, rank, outputs_count(job->study), job, state, NULL, NULL};
    r.mesh_errors = array_create(2 * r.count, sizeof(double));
    if (!r.mesh_errors)
        return fail_no_memory(error);
    r.changes = r.mesh_errors + r.count;
    for (size_t i = 0; i < r.count; i++)
        r.mesh_errors[i] = NAN;
    error->status = CASIMIR_OK;
    state->next_level = level_count(job->study);
    state->finished = study_is_adaptive(job->study) ? refine_adaptively(&r, first, error)
                                                    : evaluate(&r, first) && add_nodes(&r, first);
    if (state->best.values)
        surface_doubt_charge(job, state->outputs);
    free(r.mesh_errors);
    return tasks->failed ? fail_no_memory(error) : error->status;
}
