#include "study/limit.h"

#include "study/cost.h"
#include "study/level.h"
#include "study/lifting.h"
#include "study/nodes.h"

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
    double seconds =
        (cost_tasks(&cost, band) * cost.own_seconds + (double)band->count * cost.pose_seconds) *
        (double)nodes * (double)study->band_count;
    if (cost.memory_bytes <= study->settings.limits.memory_bytes)
        *limit = level > 0 && study_is_adaptive(study) && seconds > study->settings.limits.seconds
                     ? LIMIT_TIME
                     : LIMIT_NONE;
    return CASIMIR_OK;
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
