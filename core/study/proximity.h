/* The output `proximity`: its tasks, which need no mesh level or wavenumber, and its values. */
#ifndef CASIMIR_STUDY_PROXIMITY_H
#define CASIMIR_STUDY_PROXIMITY_H

#include "casimir/task.h"
#include "study/request.h"

/* Enters the stored estimates in the plan's finished result, and adds tasks for the others. False
 * if memory ran out. */
bool proximity_plan(const CasimirStudy *study, const CasimirStore *store, CasimirPlan *plan);

/* Whether proximity_plan made this request, for this study. */
bool proximity_owns(const CasimirStudy *study, const Request *request, size_t size);

CasimirStatus proximity_compute(const CasimirStudy *study, const Request *request,
                                CasimirOutcome **outcome, CasimirError *error);

/* Predicted, on one thread. */
double proximity_seconds(const CasimirStudy *study, size_t point_count);

#endif
