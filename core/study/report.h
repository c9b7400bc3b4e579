/* Turns the state of each point into the result, with its warnings. */
#ifndef CASIMIR_STUDY_REPORT_H
#define CASIMIR_STUDY_REPORT_H

#include "study/diagnostic.h"

typedef struct Report {
    const CasimirStudy *study;
    CasimirResult *result;
    Incidence incidences[DIAGNOSTIC_COUNT];
} Report;

/* Each is false if memory ran out; the caller destroys report->result either way. */
bool report_begin(Report *report, const CasimirStudy *study);
bool report_point(Report *report, const OutputsJob *job, const PointState *state);
bool report_finish(Report *report);

#endif
