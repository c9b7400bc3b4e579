/* What can be said of a job without computing it: its cost and its surfaces. */
#include "http/jobs.h"
#include "http/turns.h"

enum { MAX_LEVEL = 100 }; /* the study knows its own limit */

static void reply_with_inspection(Request *request, Job *job, Inspection inspection) {
    CasimirBytes document;
    if (request_inspect(request, job, inspection, false, &document))
        reply_with(request, MHD_HTTP_OK, JSON_TYPE, document);
}

void handle_estimate(Request *request) {
    Job *job = request_parse_job(request);
    if (job)
        reply_with_inspection(request, job,
                              (Inspection){INSPECT_COST, .threads = request->http->settings.cores});
    job_destroy(job);
}

/* Takes the job, which is NULL if the request has been refused. */
static void reply_with_geometry(Request *request, Job *job) {
    double point = 0, level = -1;
    bool mesh = false;
    if (job && request_whole_number(request, "point", 0, (double)job->point_count - 1, &point) &&
        request_flag(request, "mesh", &mesh) &&
        request_whole_number(request, "level", 0, MAX_LEVEL, &level))
        reply_with_inspection(request, job,
                              (Inspection){mesh || level >= 0 ? INSPECT_MESH : INSPECT_GEOMETRY,
                                           .point = (size_t)point, .level = (int)level});
    job_destroy(job);
}

void handle_preview(Request *request) {
    reply_with_geometry(request, request_parse_job(request));
}

void handle_geometry(Request *request) {
    JobRecord record;
    Progress progress;
    if (!request_observe_job(request, &record, &progress, NULL))
        return;
    JobEnvironment environment = request_environment(request);
    Job *job;
    CasimirError error;
    if (!store_load_job(request->http->settings.store, request->id, &environment, &job, &error))
        reply_with_geometry(request, job);
    else if (casimir_status_blames_input(error.status))
        reply_problem(request, MHD_HTTP_CONFLICT, "The job can no longer be drawn. %s",
                      error.message);
    else
        reply_error(request, &error);
}
