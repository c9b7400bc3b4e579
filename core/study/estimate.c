/* A whole study's cost, before any work. */
#include "base/memory.h"
#include "study/forecast.h"
#include "study/proximity.h"

/* To start the program and its workers. */
static const double START_SECONDS = 0.05;

/* The share of its own speed that each thread after the first adds. */
static const double THREAD_YIELD = 0.9;

CasimirStatus casimir_study_estimate(CasimirStudy *study, int threads, CasimirEstimate *estimate,
                                     CasimirError *error) {
    *estimate =
        (CasimirEstimate){.seconds = START_SECONDS + proximity_seconds(study, study->point_count),
                          .scheme = study->scheme};
    Limit limit = LIMIT_NONE;
    for (size_t b = 0; b < study->band_count; b++) {
        Band *band = &study->bands[b];
        Forecast forecast;
        if (forecast_make(study, band, &forecast, error))
            return error->status;
        estimate->seconds +=
            forecast_seconds(&forecast, band) / (1 + THREAD_YIELD * (max(threads, 1) - 1));
        for (const Level *level = band->levels; level <= band->levels + forecast.last_level;
             level++)
            estimate->memory_bytes = max(estimate->memory_bytes, level->cost.memory_bytes);
        estimate->unknowns =
            max_size(estimate->unknowns, band->levels[forecast.last_level].unknowns);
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
