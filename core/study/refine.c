/* Under `auto` the level rises, on a few nodes, until the mesh's error leaves room for the rest.
 * Then the nodes grow. Where lifting.h applies, a new level is first tried at two nodes alone, and
 * further nodes are computed on the level below it, for as long as the doubt of that fits. */
#include "study/refine.h"

#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "study/frequency/kriging.h"
#include "study/level.h"
#include "study/lifting.h"
#include "study/mesh_error.h"
#include "study/meshless.h"
#include "study/richardson.h"
#include "study/surface_doubt.h"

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

/* A level starts with the heaviest nodes alone, unless the one before missed the tolerance by more
 * than it is likely to gain. */
static const double GREATEST_GAIN = 60;

/* Lifted values are computed after all if their doubt is over this share of a missed allowance. */
static const double DOUBT_SHARE = 0.05;

/* At which nodes the last level is computed. */
typedef enum Known { KNOWN_HEAVIEST, KNOWN_FIRST, KNOWN_ALL } Known;

typedef struct Refining {
    TaskList *tasks;
    Band *band;
    BandNodes nodes;
    size_t rank, count;
    const OutputsJob *job;
    PointState *state;
    LowerLevels beneath; /* those below the last, on the first nodes */
    Known known;
    /* For each output: its mesh's error, and the change that the level before the last made. */
    double *mesh_errors, *changes_before;
} Refining;

static Series fetch(const Refining *r, int level, NodeSet set) {
    return task_list_fetch(r->tasks, r->band, r->rank, level, set, ALL_NODES);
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

/* Takes the series, and estimates its mesh's error from the level below. */
static void compare(Refining *r, Series series, const Series *coarser) {
    const CasimirStudy *study = r->job->study;
    Output *outputs = r->state->outputs;
    adopt(r, series, coarser);
    if (study_is_meshless(study))
        meshless_errors_estimate(study, outputs);
    else
        mesh_errors_estimate(r->job, &r->band->levels[series.level], r->changes_before, outputs);
    for (size_t i = 0; i < r->count; i++)
        r->mesh_errors[i] = outputs[i].errors.mesh;
}

/* Evaluates a level from its known nodes and the two below it. False if values are missing. */
static bool lift(Refining *r, int level, const LowerLevels *wanted) {
    NodeMask mask = r->known == KNOWN_HEAVIEST ? r->nodes.heaviest : ALL_NODES;
    Series top = task_list_fetch(r->tasks, r->band, r->rank, level, r->nodes.first, mask),
           lifted = {0};
    if (top.values && wanted->base.values && (wanted->coarser.values || level < 2)) {
        lifted = lifting_lift(r->job->study, r->band, &top, mask, &r->beneath, wanted);
        r->tasks->failed |= !lifted.values;
    }
    if (lifted.values)
        compare(r, lifted, &wanted->base);
    free(top.values);
    return lifted.values != NULL;
}

static double ratio_without_frequency(const Refining *r) {
    return outputs_error_ratio(r->job->study, r->state->outputs, false);
}

/* The best series, which must be on the first nodes, becomes the base of the next level. */
static bool step_up(Refining *r) {
    const Series *best = &r->state->best;
    size_t size = best->set.count * best->length * sizeof(double);
    free(r->beneath.coarser.values);
    r->beneath.coarser = r->beneath.base;
    r->beneath.base = (Series){best->level, best->set, best->length, malloc(size), NULL};
    if (r->beneath.base.values)
        memcpy(r->beneath.base.values, best->values, size);
    for (size_t i = 0; best->level > 0 && i < r->count; i++)
        r->changes_before[i] = r->state->outputs[i].change;
    r->tasks->failed |= !r->beneath.base.values;
    return r->beneath.base.values != NULL;
}

/* Takes a level on the first nodes. False if values are missing. */
static bool take_level(Refining *r, int level, double share) {
    bool lifts = lifting_reaches(r->job->study, r->band, level);
    if (lifts && level > 1 && r->nodes.heaviest != ALL_NODES &&
        ratio_without_frequency(r) < GREATEST_GAIN * share) {
        r->known = KNOWN_HEAVIEST;
        if (!lift(r, level, &r->beneath))
            return false;
        if (ratio_without_frequency(r) <= share)
            return true;
    }
    r->known = lifts ? KNOWN_FIRST : KNOWN_ALL;
    Series series = fetch(r, level, r->nodes.first);
    if (!series.values)
        return false;
    if (level == 0)
        adopt(r, series, NULL);
    else
        compare(r, series, &r->beneath.base);
    return true;
}

/* Goes up from a level until the errors but the frequency rule's are within a share of the
 * tolerance. Returns whether the ladder has ended. */
static bool climb(Refining *r, int first_level, double share, CasimirError *error) {
    PointState *state = r->state;
    for (int level = first_level;; level++) {
        if (limit_find(r->job->study, r->band, level, &state->limit, error))
            return false;
        if (state->limit)
            return state->best.values != NULL;
        state->has_last_level = false;
        /* There is no estimate without two levels, so the second need not wait for the first. */
        if (level == 1 && !state->best.values) {
            free(fetch(r, level, r->nodes.first).values);
            return false;
        }
        if (level > 0 && !(step_up(r) && take_level(r, level, share)))
            return false;
        if (level == 0)
            take_level(r, level, share);
        else if (ratio_without_frequency(r) <= share)
            return true;
    }
}

static bool doubt_falls_short(const Refining *r) {
    const Output *outputs = r->state->outputs;
    for (const Output *output = outputs; output < outputs + r->count; output++) {
        double allowance = output_allowance(r->job->study, output);
        if (output->wanted && output->doubt > DOUBT_SHARE * allowance &&
            output_error(output) - output->errors.frequency > MESH_SHARE * allowance)
            return true;
    }
    return false;
}

/* Evaluates the final level on a set, with as few of its own values as will do. False if values are
 * missing. */
static bool evaluate_lifted(Refining *r, NodeSet set) {
    int level = r->state->best.level;
    LowerLevels wanted = {level > 1 ? fetch(r, level - 2, set) : (Series){0},
                          fetch(r, level - 1, set)};
    bool complete = true;
    while (r->known != KNOWN_ALL && (complete = lift(r, level, &wanted)) && doubt_falls_short(r))
        r->known++;
    if (r->known == KNOWN_ALL) {
        Series series = fetch(r, level, set);
        complete = series.values != NULL;
        if (complete)
            compare(r, series, &wanted.base);
    }
    free(wanted.coarser.values);
    free(wanted.base.values);
    return complete;
}

/* Evaluates the final level, or the job's own meshes, on a set. False if values are missing. */
static bool evaluate(Refining *r, NodeSet set) {
    const CasimirStudy *study = r->job->study;
    if (r->known != KNOWN_ALL && r->state->best.level > 0)
        return evaluate_lifted(r, set);
    bool two_meshes = level_count(study) == 2;
    Series series = fetch(r, study_is_adaptive(study) ? r->state->best.level : 0, set);
    Series fine = two_meshes ? fetch(r, 1, set) : (Series){0};
    bool complete = series.values && (fine.values || !two_meshes);
    if (complete && two_meshes) {
        richardson_extrapolate(study, r->band, &series, &fine);
        adopt(r, fine, &series);
        richardson_set_errors(study, r->band, r->state->outputs);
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
        r->state->has_last_level = true;
        if (!evaluate(r, set))
            return false;
    }
    return true;
}

/* The first nodes give only a rough sum. If the full rule finds it smaller, as where its parts
 * cancel, the tolerance allows less, and the ladder goes on. Returns whether it has finished. */
static bool refine_adaptively(Refining *r, CasimirError *error) {
    PointState *state = r->state;
    NodeSet first = r->nodes.first;
    double share = MESH_SHARE;
    for (int level = 0; climb(r, level, share, error); level = state->best.level + 1) {
        double rough = ratio_without_frequency(r);
        if (!add_nodes(r, first))
            return false;
        double settled = ratio_without_frequency(r);
        if (state->limit || settled < CROWDED_SHARE)
            return true;
        share = MESH_SHARE * rough / settled;
        Series series = fetch(r, state->best.level, first);
        if (!series.values)
            return false;
        compare(r, series, &r->beneath.base);
    }
    return false;
}

CasimirStatus refine_point(TaskList *tasks, Band *band, size_t rank, const OutputsJob *job,
                           BandNodes nodes, PointState *state, CasimirError *error) {
    Refining r = {.tasks = tasks,
                  .band = band,
                  .nodes = nodes,
                  .rank = rank,
                  .count = outputs_count(job->study),
                  .job = job,
                  .state = state,
                  .known = KNOWN_ALL};
    r.mesh_errors = array_create(2 * r.count, sizeof(double));
    if (!r.mesh_errors)
        return fail_no_memory(error);
    r.changes_before = r.mesh_errors + r.count;
    for (size_t i = 0; i < r.count; i++)
        r.mesh_errors[i] = NAN;
    error->status = CASIMIR_OK;
    state->finished = study_is_adaptive(job->study)
                          ? refine_adaptively(&r, error)
                          : evaluate(&r, nodes.first) && add_nodes(&r, nodes.first);
    if (state->best.values)
        surface_doubt_charge(job, state->outputs);
    free(r.beneath.coarser.values);
    free(r.beneath.base.values);
    free(r.mesh_errors);
    return tasks->failed ? fail_no_memory(error) : error->status;
}
