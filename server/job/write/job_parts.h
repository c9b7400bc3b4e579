/* The parts of a job that outgoing documents repeat. Each writes members of the open object. */
#ifndef CASIMIR_JOB_WRITE_JOB_PARTS_H
#define CASIMIR_JOB_WRITE_JOB_PARTS_H

#include "job/job.h"
#include "job/json.h"

void write_axes(Text *text, const Job *job);
void write_settings(Text *text, const Job *job);
void write_materials(Text *text, const Job *job);

/* The job's own warnings, and then the study's. */
void write_warnings(Text *text, const Job *job, const char *const *warnings, size_t count);

/* A point's "sweep" and, if its pose has one, its "label". */
void write_place(Text *text, const Job *job, size_t point);

static inline const char *length_unit_of(const Job *job) {
    return job->length_unit ? job->length_unit : "L";
}

#endif
