/* How far a band's ladder of levels will go, and what may stop it. */
#ifndef CASIMIR_STUDY_FORECAST_H
#define CASIMIR_STUDY_FORECAST_H

#include "study/study.h"

typedef enum Limit { LIMIT_NONE, LIMIT_MEMORY, LIMIT_TIME, LIMIT_DEGREE } Limit;

/* What stops refinement, and what would help. */
const char *limit_advice(const CasimirStudy *study, Limit limit);

/* Makes the level, and says which limit keeps `auto` from going on to it. */
CasimirStatus limit_find(const CasimirStudy *study, Band *band, int level, Limit *limit,
                         CasimirError *error);

/* The work that a band is expected to take. */
typedef struct Forecast {
    double tasks, seconds, memory_bytes;
    size_t unknowns;
    Limit limit; /* that is expected to stop it short of the tolerance */
} Forecast;

/* Of the levels from `first_level` on. */
CasimirStatus forecast_make(const CasimirStudy *study, Band *band, int first_level,
                            Forecast *forecast, CasimirError *error);

#endif
