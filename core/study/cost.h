/* What a task will take, by each method of the log-determinant. */
#ifndef CASIMIR_STUDY_COST_H
#define CASIMIR_STUDY_COST_H

#include "study/study.h"

/* Sets a level's method, its kinds of factor and its cost. Of those that the job allows it takes
 * the fastest that fits in memory, or else the smallest. The times are one thread's on a reference
 * machine, so that the choice is the same on all. */
void cost_plan(const CasimirStudy *study, const Band *band, Level *level);

/* How many tasks one wavenumber takes, for all points of the band. */
static inline double cost_tasks(const Cost *cost, const Band *band) {
    return ceil((double)band->count / (double)cost->share);
}

#endif
