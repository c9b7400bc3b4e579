/* Nobody knows beforehand at which level a point will meet its tolerance, and each costs several
 * times the one before. So every level gets a chance of being the last, from the error that is
 * expected of it, and the work is the mean over these. The chances shift as errors are measured,
 * and so the time left changes little when a new level begins. */
#include "study/forecast.h"

#include "study/cost.h"
#include "study/expected_error.h"
#include "study/level.h"
#include "study/lifting.h"
#include "study/nodes.h"

/* The next level has an even chance where the expected error is so many times the tolerance. It is
 * certain, or out of the question, the second number of times above or below. */
static const double EVEN_EXCESS = 1.2, ERROR_SPREAD = 1.8;

/* A lifted level is computed at two nodes, or now and then at five. */
static const double LIFTED_NODES = 2.7;

/* Chebyshev's nodes must often be doubled, or their stretch extended, beyond the usual count. That
 * is on average so many times as many: with monopoles, and without. */
static const double MONOPOLE_NODES = 1.1, DIPOLE_NODES = 1.5;

typedef struct Outlook {
    const CasimirStudy *study;
    Band *band;
    double gap;
    const Standing *standing;
    Forecast *forecast;
} Outlook;

/* Half of a measured error's surprise, in the logarithm, carries over to the later levels. If no
 * later level is asked for, the measure holds the doubts of a lifting that is being redone. */
static double error_at(const Outlook *o, int level) {
    const Standing *standing = o->standing;
    double error = expected_error(o->study, &o->band->levels[level], o->gap);
    if (standing->judged_level == 0)
        return error;
    if (level == standing->judged_level)
        return min(error, standing->error);
    return error * sqrt(standing->error /
                        expected_error(o->study, &o->band->levels[standing->judged_level], o->gap));
}

/* That the level after this one is wanted, whatever the limits. */
static double chance_of_next(const Outlook *o, int level) {
    if (!study_is_adaptive(o->study))
        return level + 1 < level_count(o->study);
    if (level + 1 < MAX_LEVELS && o->standing->asked[level + 1] > 0)
        return 1;
    if (o->standing->has_last_level)
        return 0;
    if (level == 0)
        return 1;
    double excess = error_at(o, level) / (EVEN_EXCESS * o->study->settings.tolerance);
    return excess > 0 ? clamp((1 + log(excess) / log(ERROR_SPREAD)) / 2, 0, 1) : 0;
}

/* Of a level, if the ladder ends at `last`; see refine.c. */
static double nodes_at(const Outlook *o, int level, int last) {
    double first = o->forecast->first_nodes, all = o->forecast->all_nodes;
    if (!study_is_adaptive(o->study))
        return all;
    if (!lifting_reaches(o->study, o->band, last))
        return level == last ? all : first;
    if (level == last)
        return last > 1 ? min(LIFTED_NODES, first) : first;
    return level + 2 >= last ? all : first;
}

/* Finds out whether a limit bars the level, once for all points. */
static CasimirStatus try_level(const Outlook *o, int level, CasimirError *error) {
    Forecast *forecast = o->forecast;
    if (level < forecast->open_levels || forecast->barrier)
        return CASIMIR_OK;
    if (limit_find(o->study, o->band, level, &forecast->barrier, error))
        return error->status;
    forecast->open_levels += !forecast->barrier;
    return CASIMIR_OK;
}

/* Adds the nodes that each level is expected to take beyond those asked for. */
static CasimirStatus climb(const Outlook *o, double *more_nodes, CasimirError *error) {
    Forecast *forecast = o->forecast;
    if (try_level(o, 0, error))
        return error->status;
    if (forecast->open_levels == 0)
        forecast->limit = forecast->barrier;
    double reached = forecast->open_levels > 0;
    for (int last = 0; reached > 0; last++) {
        double onward = min(reached, chance_of_next(o, last));
        if (onward > 0 && try_level(o, last + 1, error))
            return error->status;
        if (reached >= 0.5 && last > forecast->last_level)
            forecast->last_level = last;
        if (last + 1 == forecast->open_levels) {
            forecast->limit = onward >= 0.5 ? forecast->barrier : forecast->limit;
            onward = 0;
        }
        for (int level = 0; level <= last; level++)
            more_nodes[level] +=
                (reached - onward) *
                max(nodes_at(o, level, last) - (double)o->standing->asked[level], 0);
        reached = onward;
    }
    return CASIMIR_OK;
}

static void count_nodes(const CasimirStudy *study, const Band *band, Forecast *forecast) {
    NodeSet first = nodes_first(study, band, 0);
    forecast->first_nodes = (double)first.count;
    forecast->all_nodes = (double)nodes_expected(study, band);
    if (first.kind == NODES_CHEBYSHEV && study->dimension == 3)
        forecast->all_nodes *= study->traits.has_monopoles ? MONOPOLE_NODES : DIPOLE_NODES;
}

CasimirStatus forecast_add_point(const CasimirStudy *study, Band *band, size_t point,
                                 const Standing *standing, Forecast *forecast,
                                 CasimirError *error) {
    if (forecast->first_nodes == 0)
        count_nodes(study, band, forecast);
    const Outlook outlook = {study, band, study_gap(study, point), standing, forecast};
    double more_nodes[MAX_LEVELS] = {0};
    if (!standing->finished && climb(&outlook, more_nodes, error))
        return error->status;
    for (int level = 0; level < MAX_LEVELS; level++) {
        LevelWork *work = &forecast->levels[level];
        double asked = (double)standing->asked[level];
        work->asked = max(work->asked, asked);
        work->nodes = max(work->nodes, asked + more_nodes[level]);
        work->values += more_nodes[level];
    }
    return CASIMIR_OK;
}

CasimirStatus forecast_make(const CasimirStudy *study, Band *band, Forecast *forecast,
                            CasimirError *error) {
    *forecast = (Forecast){0};
    for (size_t rank = 0; rank < band->count; rank++)
        if (forecast_add_point(study, band, band->points[rank], &(Standing){0}, forecast, error))
            return error->status;
    return CASIMIR_OK;
}

/* Shares whose points all stop at a lower level have no task. */
static double tasks_at(const Forecast *forecast, const Band *band, int level) {
    const LevelWork *work = &forecast->levels[level];
    const Cost *cost = &band->levels[level].cost;
    double nodes = work->nodes - work->asked;
    return min(nodes * cost_tasks(cost, band), nodes + work->values / (double)cost->share);
}

double forecast_tasks(const Forecast *forecast, const Band *band) {
    double tasks = 0;
    for (int level = 0; level < forecast->open_levels; level++)
        tasks += tasks_at(forecast, band, level);
    return tasks;
}

double forecast_seconds(const Forecast *forecast, const Band *band) {
    double seconds = 0;
    for (int level = 0; level < forecast->open_levels; level++) {
        const Cost *cost = &band->levels[level].cost;
        seconds += tasks_at(forecast, band, level) * cost->own_seconds +
                   forecast->levels[level].values * cost->pose_seconds;
    }
    return seconds;
}
