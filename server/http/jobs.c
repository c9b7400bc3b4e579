/* Reading jobs: one, its result, or a page of them. */
#include "http/jobs.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "http/connection.h"
#include "job/documents.h"
#include "support/clock.h"

enum { DEFAULT_PAGE = 50, MAX_PAGE = 1000, MAX_WAIT_SECONDS = 3600 };

/* Of a job that has ended, the store has the last word. */
static void reconcile(const JobRecord *record, Progress *progress) {
    if (!job_is_unfinished(record))
        *progress = (Progress){.done = record->nodes_done, .total = record->nodes_total};
}

static void json_time(Text *text, const char *key, double time) {
    char stamp[TIMESTAMP_SIZE];
    clock_format(time, stamp);
    json_string(text, key, time > 0 ? stamp : NULL);
}

/* Leaves the object open. */
static void open_job(Text *text, const JobRecord *record, const Progress *progress) {
    json_open(text, NULL, '{');
    json_string(text, "id", record->id);
    json_string(text, "name", record->name);
    json_string(text, "status", JOB_STATUS_NAMES[record->status]);
    json_time(text, "created_at", record->created_at);
    json_time(text, "started_at", record->started_at);
    json_time(text, "finished_at", record->finished_at);
    json_open(text, "progress", '{');
    json_number(text, "done", (double)progress->done);
    json_number(text, "total", (double)progress->total);
    json_number(text, "eta_seconds", progress->eta_seconds);
    json_number(text, "waiting_workers", (double)progress->waiting_workers);
    json_bool(text, "waiting_for_disk", progress->waiting_for_disk);
    json_close(text, '}');
    if (record->status == JOB_FAILED)
        json_problem(text, "error", &record->error);
    else
        json_raw(text, "error", "null");
}

static void reply_no_job(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no job %s.", request->id);
}

bool request_observe_job(Request *request, JobRecord *record, Progress *progress,
                         CasimirBytes *provisional) {
    CasimirError error;
    status_table_read(request_statuses(request), request->id, progress, provisional);
    if (store_find_job(request->http->settings.store, request->id, record, &error))
        reply_error(request, &error);
    else if (!record->number)
        reply_no_job(request);
    else
        reconcile(record, progress);
    return !request->reply.status;
}

/* As request_observe_job, with the best result there is. The caller frees its data in any case. */
static bool observe_with_result(Request *request, JobRecord *record, Progress *progress,
                                CasimirBytes *result) {
    CasimirError error;
    if (!request_observe_job(request, record, progress, result) || job_is_unfinished(record))
        return !request->reply.status;
    free(result->data);
    if (store_read_result(request->http->settings.store, record->id, result, &error))
        reply_error(request, &error);
    else if (record->status == JOB_DONE && !result->data)
        reply_no_job(request);
    return !request->reply.status;
}

static void reply_with_record(Request *request, unsigned status, const JobRecord *record,
                              const Progress *progress, const char *result) {
    Store *store = request->http->settings.store;
    CasimirBytes spec = {0}, warnings = {0};
    CasimirError error;
    if (store_read_spec(store, record->id, &spec, &error) ||
        store_read_warnings(store, record->id, &warnings, &error)) {
        reply_error(request, &error);
    } else if (!spec.data || !warnings.data) {
        reply_no_job(request);
    } else {
        Text text = {0};
        open_job(&text, record, progress);
        json_raw(&text, "warnings", warnings.data);
        json_raw(&text, "spec", spec.data);
        json_raw(&text, "result", result ? result : "null");
        json_close(&text, '}');
        reply_text(request, status, JSON_TYPE, &text);
    }
    free(spec.data);
    free(warnings.data);
}

void reply_with_job(Request *request, unsigned status) {
    JobRecord record;
    Progress progress;
    CasimirBytes result;
    if (observe_with_result(request, &record, &progress, &result))
        reply_with_record(request, status, &record, &progress, result.data);
    free(result.data);
}

/* Honours ?wait; false if that has been refused. It waits a second at a time, or clients that give
 * up and ask again would come to hold all the connections. */
static bool await_ending(Request *request) {
    double seconds = 0;
    if (!request_whole_number(request, "wait", 0, MAX_WAIT_SECONDS, &seconds))
        return false;
    for (int left = (int)seconds; left > 0; left--)
        if (status_table_await(request_statuses(request), request->id, 1) ||
            connection_is_abandoned(request))
            break;
    return true;
}

void handle_job(Request *request) {
    if (await_ending(request))
        reply_with_job(request, MHD_HTTP_OK);
}

static void refuse_result(Request *request, const JobRecord *record, bool has_partial) {
    reply_problem(request, MHD_HTTP_CONFLICT, "The job has no %s: its status is %s.%s%s%s",
                  has_partial ? "final result" : "result", JOB_STATUS_NAMES[record->status],
                  has_partial ? " With ?partial=true you get what is known." : "",
                  record->error.status ? " " : "", record->error.message);
}

static void reply_with_csv(Request *request, CasimirBytes json) {
    CasimirBytes csv;
    CasimirError error;
    if (result_csv(json, &csv, &error)) {
        reply_error(request, &error);
        return;
    }
    reply_with(request, MHD_HTTP_OK, "text/csv; charset=utf-8", csv);
    reply_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION,
                 "attachment; filename=\"casimir-%s.csv\"", request->id);
}

static void reply_with_result(Request *request, bool as_csv) {
    JobRecord record;
    Progress progress;
    CasimirBytes json = {0};
    bool partial = false;
    if (request_flag(request, "partial", &partial) && await_ending(request) &&
        observe_with_result(request, &record, &progress, &json)) {
        if (!json.data || (record.status != JOB_DONE && !partial)) {
            refuse_result(request, &record, json.data != NULL);
        } else if (as_csv) {
            reply_with_csv(request, json);
        } else {
            reply_with(request, MHD_HTTP_OK, JSON_TYPE, json);
            json.data = NULL;
        }
    }
    free(json.data);
}

void handle_result(Request *request) {
    reply_with_result(request, false);
}

void handle_result_csv(Request *request) {
    reply_with_result(request, true);
}

typedef struct Page {
    StatusTable *statuses;
    Text text;
    size_t room;
    int64_t last;
    bool more;
} Page;

static void add_to_page(void *context, const JobRecord *record) {
    Page *page = context;
    page->more = page->room == 0;
    if (page->more)
        return;
    Progress progress;
    status_table_read(page->statuses, record->id, &progress, NULL);
    reconcile(record, &progress);
    open_job(&page->text, record, &progress);
    json_close(&page->text, '}');
    page->room--;
    page->last = record->number;
}

void handle_list_jobs(Request *request) {
    const char *status = request_argument(request, "status");
    double limit = DEFAULT_PAGE, cursor = 1e15;
    if (!request_whole_number(request, "limit", 1, MAX_PAGE, &limit) ||
        !request_whole_number(request, "cursor", 1, cursor, &cursor))
        return;
    if (status && (int)job_status_named(status) == JOB_STATUS_COUNT) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "`status` must be queued, running, done, failed or cancelled.");
        return;
    }
    Page page = {.statuses = request_statuses(request), .room = (size_t)limit};
    CasimirError error;
    json_open(&page.text, NULL, '{');
    json_open(&page.text, "jobs", '[');
    if (store_list_jobs(request->http->settings.store,
                        (JobFilter){status, (int64_t)cursor, page.room + 1}, add_to_page, &page,
                        &error)) {
        free(page.text.data);
        reply_error(request, &error);
        return;
    }
    char next[24];
    snprintf(next, sizeof next, "%" PRId64, page.last);
    json_close(&page.text, ']');
    json_string(&page.text, "next", page.more ? next : NULL);
    json_close(&page.text, '}');
    reply_text(request, MHD_HTTP_OK, JSON_TYPE, &page.text);
}
