/* What may stop a band's ladder of levels short of the tolerance. */
#ifndef CASIMIR_STUDY_LIMIT_H
#define CASIMIR_STUDY_LIMIT_H

#include "study/study.h"

typedef enum Limit { LIMIT_NONE, LIMIT_MEMORY, LIMIT_TIME, LIMIT_DEGREE } Limit;

/* Makes the level, and says which limit keeps `auto` from going on to it. The time is that of the
 * reference machine, so that a job stops at the same level on all. */
CasimirStatus limit_find(const CasimirStudy *study, Band *band, int level, Limit *limit,
                         CasimirError *error);

/* What stops refinement, and what would help. */
const char *limit_advice(const CasimirStudy *study, Limit limit);

#endif
