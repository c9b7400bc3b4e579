/* The error that the planner will report at a level, as it typically turns out. */
#ifndef CASIMIR_STUDY_EXPECTED_ERROR_H
#define CASIMIR_STUDY_EXPECTED_ERROR_H

#include "study/study.h"

/* Relative, for a point with this gap, without the frequency rule's. It serves only forecasts. */
double expected_error(const CasimirStudy *study, const Level *level, double gap);

#endif
