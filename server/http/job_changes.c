/* Submitting, cancelling and deleting jobs. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "http/jobs.h"
#include "http/turns.h"
#include "job/time_limit.h"
#include "job/write/sheet.h"
#include "support/log.h"

enum { MAX_KEY_BYTES = 255 };

/* How long the reply to a cancellation waits for the result of the very last values. */
static const double LAST_PLAN_SECONDS = 2;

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
static void enqueue(Request *request, Job *job, const Submission *submission) {
    const HttpSettings *settings = &request->http->settings;
    JobRecord record;
    CasimirError error, ignored;
    if (store_add_job(settings->store, submission, &record, &error)) {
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

static void refuse_duration(Request *request, double seconds) {
    const HttpSettings *settings = &request->http->settings;
    char duration[DURATION_SIZE];
    CasimirError error;
    duration_format(seconds, duration);
    casimir_fail(&error, CASIMIR_TOO_LARGE, NULL,
                 "The job is predicted to take %s (reference_seconds), and this service takes jobs "
                 "of at most %g "
                 "seconds. Use fewer sweep points or wavenumbers, a coarser mesh or a looser "
                 "tolerance, or raise --max-job-seconds.",
                 duration, settings->max_job_seconds);
    reply_error(request, &error);
}

/* Validates the job in full, by its estimate. Gives that one's warnings as JSON, for the caller to
 * free; or replies and returns NULL. */
static char *assess(Request *request, Job *job) {
    const HttpSettings *settings = &request->http->settings;
    CasimirBytes document;
    CasimirError error;
    if (!request_inspect(request, job, (Inspection){INSPECT_COST, .threads = settings->cores}, true,
                         &document))
        return NULL;
    cJSON *estimate = cJSON_ParseWithLength(document.data, document.size);
    double seconds = cJSON_GetNumberValue(member(estimate, "reference_seconds"));
    char *warnings = NULL;
    if (settings->max_job_seconds > 0 && seconds > settings->max_job_seconds) {
        refuse_duration(request, seconds);
    } else if (!(warnings = cJSON_PrintUnformatted(member(estimate, "warnings")))) {
        fail_no_memory(&error);
        reply_error(request, &error);
    }
    cJSON_Delete(estimate);
    free(document.data);
    return warnings;
}

/* The first check spares the parsing; the second is the one that two equal requests cannot both
 * pass. */
void handle_submit(Request *request) {
    const char *key = request_header(request, "Idempotency-Key");
    CasimirBytes body = request_body(request);
    CasimirKey digest = casimir_key_of(body.data, body.size);
    Job *job = needs_new_job(request, key, &digest) ? request_parse_job(request) : NULL;
    char *warnings = job ? assess(request, job) : NULL;
    if (warnings) {
        pthread_mutex_lock(&request->http->ordering);
        if (needs_new_job(request, key, &digest)) {
            enqueue(request, job, &(Submission){job, key, digest, warnings});
            job = NULL;
        }
        pthread_mutex_unlock(&request->http->ordering);
    }
    job_destroy(job);
    free(warnings);
    if (request->reply.status)
        return;
    reply_header(request, MHD_HTTP_HEADER_LOCATION, "/v1/jobs/%s", request->id);
    reply_with_job(request, MHD_HTTP_CREATED);
}

/* Stores a cancellation or a deletion, and then stops the work. */
static void withdraw(Request *request, Withdrawal withdrawal) {
    const HttpSettings *settings = &request->http->settings;
    bool deletes = withdrawal == JOB_IS_DELETED;
    JobRecord record;
    Progress progress;
    CasimirBytes known;
    CasimirError error;
    pthread_mutex_lock(&request->http->ordering);
    if (request_observe_job(request, &record, &progress, &known) &&
        (deletes || job_is_unfinished(&record))) {
        JobEnding ending = {JOB_CANCELLED, progress.done, progress.total, .result = known};
        if (deletes ? store_delete_job(settings->store, record.id, &error)
                    : store_end_job(settings->store, record.id, &ending, &error)) {
            reply_unstored(request, &error);
        } else {
            scheduler_withdraw(settings->scheduler, record.id, withdrawal);
            log_event(NULL, NULL, "job id=%s status=%s", record.id,
                      deletes ? "deleted" : "cancelled");
        }
    }
    pthread_mutex_unlock(&request->http->ordering);
    free(known.data);
}

void handle_cancel(Request *request) {
    JobRecord record;
    Progress progress;
    withdraw(request, JOB_IS_CANCELLED);
    if (request->reply.status)
        return;
    status_table_await(request_statuses(request), request->id, LAST_PLAN_SECONDS);
    if (!request_observe_job(request, &record, &progress, NULL))
        return;
    if (record.status == JOB_CANCELLED)
        reply_with_job(request, MHD_HTTP_OK);
    else
        reply_problem(request, MHD_HTTP_CONFLICT, "The job has already ended: its status is %s.",
                      JOB_STATUS_NAMES[record.status]);
}

void handle_delete_job(Request *request) {
    withdraw(request, JOB_IS_DELETED);
    if (!request->reply.status)
        reply_with(request, MHD_HTTP_NO_CONTENT, NULL, (CasimirBytes){0});
}
