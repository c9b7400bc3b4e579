/* Submitting, cancelling and deleting jobs. */
#include <stdio.h>
#include <string.h>

#include "http/jobs.h"
#include "support/log.h"

enum { MAX_KEY_BYTES = 255 };

Job *request_parse_job(Request *request) {
    const HttpSettings *settings = &request->http->settings;
    JobEnvironment environment = store_environment(settings->store, settings->memory_bytes);
    CasimirBytes body = request_body(request);
    Job *job = NULL;
    CasimirError error;
    if (!job_parse(body.data, body.size, &environment, &job, &error))
        return job;
    reply_error(request, &error);
    return NULL;
}

/* False if the request is answered already: by a refusal, or by an earlier job, whose id it
 * sets. */
static bool needs_new_job(Request *request, const char *key, const CasimirKey *digest) {
    const HttpSettings *settings = &request->http->settings;
    JobRecord earlier = {0};
    CasimirError error;
    if (key && (!*key || strlen(key) > MAX_KEY_BYTES)) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "Idempotency-Key must have 1 to %d bytes.",
                      MAX_KEY_BYTES);
    } else if (key && store_find_keyed_job(settings->store, key, &earlier, &error)) {
        reply_error(request, &error);
    } else if (earlier.number && memcmp(&earlier.request_digest, digest, sizeof *digest) != 0) {
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "This Idempotency-Key belongs to job %s, which was sent with another body. "
                      "Use a new key for a new job.",
                      earlier.id);
    } else if (earlier.number) {
        snprintf(request->id, sizeof request->id, "%s", earlier.id);
    } else if (status_table_count(request_statuses(request)) >= settings->max_jobs) {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "The service holds %zu unfinished jobs, which is its limit. Wait, cancel "
                      "some, or raise --max-jobs.",
                      settings->max_jobs);
        reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "10");
    }
    return !request->reply.status && !earlier.number;
}

/* Takes the job. */
static void enqueue(Request *request, Job *job, const char *key, CasimirKey digest) {
    const HttpSettings *settings = &request->http->settings;
    JobRecord record;
    CasimirError error, ignored;
    if (store_add_job(settings->store, job, key, digest, &record, &error)) {
        job_destroy(job);
        reply_unstored(request, &error);
        return;
    }
    log_event("name", record.name, "job id=%s status=queued", record.id);
    snprintf(request->id, sizeof request->id, "%s", record.id);
    if (scheduler_submit(settings->scheduler, &record, job, &error)) {
        store_delete_job(settings->store, record.id, &ignored);
        reply_error(request, &error);
    }
}

/* The first check spares the parsing; the second is the one that two equal requests cannot both
 * pass. */
static void submit(Request *request) {
    const char *key = request_header(request, "Idempotency-Key");
    CasimirBytes body = request_body(request);
    CasimirKey digest = casimir_key_of(body.data, body.size);
    Job *job = needs_new_job(request, key, &digest) ? request_parse_job(request) : NULL;
    CasimirStudy *study;
    CasimirError error;
    if (job && job_study(job, &study, &error)) {
        reply_error(request, &error);
    } else if (job) {
        pthread_mutex_lock(&request->http->ordering);
        if (needs_new_job(request, key, &digest)) {
            enqueue(request, job, key, digest);
            job = NULL;
        }
        pthread_mutex_unlock(&request->http->ordering);
    }
    job_destroy(job);
}

void handle_submit(Request *request) {
    request_take_turn(request, submit);
    if (request->reply.status)
        return;
    reply_header(request, MHD_HTTP_HEADER_LOCATION, "/v1/jobs/%s", request->id);
    reply_with_job(request, MHD_HTTP_CREATED);
}

/* Stores a cancellation or a deletion, and then stops the work. */
static void withdraw(Request *request, bool delete) {
    const HttpSettings *settings = &request->http->settings;
    JobRecord record;
    Progress progress;
    CasimirError error;
    pthread_mutex_lock(&request->http->ordering);
    if (request_observe_job(request, &record, &progress, NULL) &&
        (delete || job_is_unfinished(&record))) {
        JobEnding ending = {
            .status = JOB_CANCELLED, .nodes_done = progress.done, .nodes_total = progress.total};
        if (delete ? store_delete_job(settings->store, record.id, &error)
                   : store_end_job(settings->store, record.id, &ending, &error)) {
            reply_unstored(request, &error);
        } else {
            scheduler_withdraw(settings->scheduler, record.id);
            log_event(NULL, NULL, "job id=%s status=%s", record.id,
                      delete ? "deleted" : "cancelled");
        }
    }
    pthread_mutex_unlock(&request->http->ordering);
}

void handle_cancel(Request *request) {
    JobRecord record;
    Progress progress;
    withdraw(request, false);
    if (request->reply.status || !request_observe_job(request, &record, &progress, NULL))
        return;
    if (record.status == JOB_CANCELLED)
        reply_with_job(request, MHD_HTTP_OK);
    else
        reply_problem(request, MHD_HTTP_CONFLICT, "The job has already ended: its status is %s.",
                      JOB_STATUS_NAMES[record.status]);
}

void handle_delete_job(Request *request) {
    withdraw(request, true);
    if (!request->reply.status)
        reply_with(request, MHD_HTTP_NO_CONTENT, NULL, (CasimirBytes){0});
}
