/* What the handlers of jobs share. */
#ifndef CASIMIR_HTTP_JOBS_H
#define CASIMIR_HTTP_JOBS_H

#include "http/request.h"

static inline StatusTable *request_statuses(const Request *request) {
    return scheduler_statuses(request->http->settings.scheduler);
}

static inline bool job_is_unfinished(const JobRecord *record) {
    return record->status == JOB_QUEUED || record->status == JOB_RUNNING;
}

/* The state of the job with the request's id; replies and returns false if there is none.
 * provisional may be NULL; otherwise the caller frees its data, whatever this returns. */
bool request_observe_job(Request *request, JobRecord *record, Progress *progress,
                         CasimirBytes *provisional);

void reply_with_job(Request *request, unsigned status);

#endif
