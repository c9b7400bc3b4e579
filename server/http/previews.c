/* What can be said of a job without computing it: its cost and its surfaces. */
#include "http/jobs.h"
#include "job/documents.h"

static void estimate(Request *request) {
    Job *job = request_parse_job(request);
    CasimirBytes document;
    CasimirError error;
    if (job && estimate_json(job, request->http->settings.cores, &document, &error))
        reply_error(request, &error);
    else if (job)
        reply_with(request, MHD_HTTP_OK, JSON_TYPE, document);
    job_destroy(job);
}

void handle_estimate(Request *request) {
    request_take_turn(request, estimate);
}

/* Takes the job, which is NULL if the request has been refused. */
static void reply_with_geometry(Request *request, Job *job) {
    double point = 0;
    CasimirBytes document;
    CasimirError error;
    if (job && request_whole_number(request, "point", 0, (double)job->point_count - 1, &point)) {
        if (geometry_json(job, (size_t)point, &document, &error))
            reply_error(request, &error);
        else
            reply_with(request, MHD_HTTP_OK, JSON_TYPE, document);
    }
    job_destroy(job);
}

static void preview(Request *request) {
    reply_with_geometry(request, request_parse_job(request));
}

void handle_preview(Request *request) {
    request_take_turn(request, preview);
}

static void draw_stored_job(Request *request) {
    const HttpSettings *settings = &request->http->settings;
    Job *job;
    CasimirError error;
    if (!store_load_job(settings->store, request->id, settings->memory_bytes, &job, &error))
        reply_with_geometry(request, job);
    else if (casimir_status_blames_input(error.status))
        reply_problem(request, MHD_HTTP_CONFLICT, "The job can no longer be drawn. %s",
                      error.message);
    else
        reply_error(request, &error);
}

void handle_geometry(Request *request) {
    JobRecord record;
    Progress progress;
    if (request_observe_job(request, &record, &progress, NULL))
        request_take_turn(request, draw_stored_job);
}
