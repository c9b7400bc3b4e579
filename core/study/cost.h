/* Predictions of memory, and of time on one core of a recent processor. They depend on nothing but
 * the study, so that a time limit stops it at the same level on every machine. */
#ifndef CASIMIR_STUDY_COST_H
#define CASIMIR_STUDY_COST_H

#include "study/study.h"

Cost cost_of(const CasimirStudy *study, const Band *band, const Level *level);

#endif
