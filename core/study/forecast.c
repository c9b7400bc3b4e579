#include "study/forecast.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "study/level.h"
#include "study/lifting.h"
#include "study/nodes.h"
#include "study/proximity.h"
#include "study/size_field.h"

/* To start the program and its workers. */
static const double START_SECONDS = 0.05;

/* For one wavenumber at all points of the band. */
static size_t cost_tasks(const Cost *cost, const Band *band) {
    return (band->count + cost->share - 1) / cost->share;
}

static double cost_seconds(const Cost *cost, const Band *band) {
    return (double)cost_tasks(cost, band) * cost->own_seconds +
           (double)band->count * cost->pose_seconds;
}

CasimirStatus limit_find(const CasimirStudy *study, Band *band, int level, Limit *limit,
                         CasimirError *error) {
    *limit = LIMIT_DEGREE;
    if (level >= MAX_LEVELS)
        return CASIMIR_OK;
    *limit = LIMIT_MEMORY;
    if (level_make(study, band, level, error))
        return error->status;
    if (band->levels[level].state == LEVEL_TOO_LARGE)
        return CASIMIR_OK;
    Cost cost = band->levels[level].cost;
    size_t nodes =
        lifting_applies(study) ? nodes_first(study, band, 0).count : nodes_expected(study, band);
    double seconds = cost_seconds(&cost, band) * (double)nodes * (double)study->band_count;
    if (cost.memory_bytes <= study->settings.limits.memory_bytes)
        *limit = level > 0 && study_is_adaptive(study) && seconds > study->settings.limits.seconds
                     ? LIMIT_TIME
                     : LIMIT_NONE;
    return CASIMIR_OK;
}

/* The error that the planner will report at a level, as it typically turns out. */
static double expected_error(const CasimirStudy *study, const Band *band, const Level *level) {
    if (study_is_meshless(study))
        return (study_wants_gradients(study) ? 5 : 2) * level->accuracy;
    double closeness = min(study->size / band->gap, 4) / 4;
    double smooth = 1e-3 * closeness * closeness * pow(15, 2 - level->order);
    double edges = level->has_graded_edges ? 4e-3 * pow(EDGE_GAIN, 2 - level->order) : 0;
    return (smooth + edges + 5 * level->accuracy + level->shear_error) * study->axis->error_factor *
           (study_wants_gradients(study) ? 3 : 1);
}

CasimirStatus forecast_make(const CasimirStudy *study, Band *band, int first_level,
                            Forecast *forecast, CasimirError *error) {
    *forecast = (Forecast){0};
    bool adaptive = study_is_adaptive(study);
    double last_tasks = 0, last_seconds = 0;
    double each =
        (double)(adaptive ? nodes_first(study, band, 0).count : nodes_expected(study, band));
    for (int index = first_level; adaptive || index < level_count(study); index++) {
        if (adaptive && index > 1 &&
            expected_error(study, band, &band->levels[index - 1]) < study->settings.tolerance)
            break;
        if (limit_find(study, band, index, &forecast->limit, error))
            return error->status;
        if (forecast->limit)
            break;
        Cost cost = band->levels[index].cost;
        last_tasks = (double)cost_tasks(&cost, band);
        last_seconds = cost_seconds(&cost, band);
        forecast->tasks += each * last_tasks;
        forecast->seconds += each * last_seconds;
        forecast->memory_bytes = cost.memory_bytes;
        forecast->unknowns = band->levels[index].unknowns;
    }
    forecast->tasks += ((double)nodes_expected(study, band) - each) * last_tasks;
    forecast->seconds += ((double)nodes_expected(study, band) - each) * last_seconds;
    return CASIMIR_OK;
}

CasimirStatus casimir_study_estimate(CasimirStudy *study, int threads, CasimirEstimate *estimate,
                                     CasimirError *error) {
    *estimate =
        (CasimirEstimate){.seconds = START_SECONDS + proximity_seconds(study, study->point_count),
                          .scheme = study->scheme};
    Limit limit = LIMIT_NONE;
    for (size_t b = 0; b < study->band_count; b++) {
        Forecast forecast;
        if (forecast_make(study, &study->bands[b], 0, &forecast, error))
            return error->status;
        estimate->seconds += forecast.seconds / (1 + 0.9 * (max(threads, 1) - 1));
        estimate->memory_bytes = max(estimate->memory_bytes, forecast.memory_bytes);
        if (forecast.unknowns > estimate->unknowns)
            estimate->unknowns = forecast.unknowns;
        limit = limit ? limit : forecast.limit;
    }
    Texts *warnings = &study->forecast_warnings;
    texts_clear(warnings);
    texts_add_all(warnings, &study->warnings);
    if (limit)
        texts_add(warnings, "The tolerance will probably not be met. %s",
                  limit_advice(study, limit));
    estimate->warning_count = warnings->count;
    estimate->warnings = (const char *const *)warnings->items;
    return warnings->failed ? fail_no_memory(error) : CASIMIR_OK;
}

static const char *meshless_advice(Limit limit) {
    switch (limit) {
    case LIMIT_MEMORY:
        return "The next level of accuracy needs more memory than the limit. Raise "
               "limits.memory_bytes or use a larger machine, or loosen the tolerance.";
    case LIMIT_TIME:
        return "The next level of accuracy would take longer than the limit. Raise limits.seconds, "
               "use fewer sweep points, or loosen the tolerance.";
    default:
        return "The highest level of accuracy has been reached. Loosen the tolerance.";
    }
}

const char *limit_advice(const CasimirStudy *study, Limit limit) {
    if (study_is_meshless(study))
        return meshless_advice(limit);
    switch (limit) {
    case LIMIT_MEMORY:
        return "The next mesh level needs more memory than the limit. Raise limits.memory_bytes or "
               "use a larger machine, simplify the mesh, or loosen the tolerance.";
    case LIMIT_TIME:
        return "The next mesh level would take longer than the limit. Raise limits.seconds, use "
               "fewer sweep points, or loosen the tolerance.";
    default:
        return "The basis has reached its highest degree. Loosen the tolerance.";
    }
}
