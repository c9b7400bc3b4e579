/* Predictions of memory, and of time on one core of a recent processor. They depend on nothing but
 * the study, so that a time limit stops it at the same level on every machine. */
#ifndef CASIMIR_STUDY_COST_H
#define CASIMIR_STUDY_COST_H

#include "study/study.h"

/* Of one task at a level. */
typedef struct Cost {
    double own_seconds;  /* for the bodies' own blocks */
    double pose_seconds; /* for each pose */
    double memory_bytes;
    size_t share; /* how many of the band's points one task takes */
} Cost;

Cost cost_of(const CasimirStudy *study, const Band *band, const Level *level);

/* For one wavenumber at all points of the band. */
size_t cost_tasks(const Cost *cost, const Band *band);
double cost_seconds(const Cost *cost, const Band *band);

typedef enum Limit { LIMIT_NONE, LIMIT_MEMORY, LIMIT_TIME, LIMIT_DEGREE } Limit;

/* What stops refinement, and what would help. */
const char *cost_advice(Limit limit);

/* Makes the level, and says which limit keeps `auto` from going on to it. */
CasimirStatus cost_limit(const CasimirStudy *study, Band *band, int level, Limit *limit,
                         CasimirError *error);

/* The work that a band is expected to take. */
typedef struct Forecast {
    double tasks, seconds, memory_bytes;
    size_t unknowns;
    Limit limit; /* that is expected to stop it short of the tolerance */
} Forecast;

/* Of the levels from `first_level` on. */
CasimirStatus cost_forecast(const CasimirStudy *study, Band *band, int first_level,
                            Forecast *forecast, CasimirError *error);

#endif
