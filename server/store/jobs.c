#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/access.h"
#include "support/clock.h"

#define SELECT_JOBS                                                                                \
    "SELECT number, id, name, status, request_digest, created_at, started_at, finished_at, "       \
    "nodes_done, nodes_total, error_status, error_pointer, error_message FROM jobs "

const char *const JOB_STATUS_NAMES[JOB_STATUS_COUNT] = {"queued", "running", "done", "failed",
                                                        "cancelled"};

JobStatus job_status_named(const char *name) {
    int status = 0;
    while (status < JOB_STATUS_COUNT && !(name && strcmp(name, JOB_STATUS_NAMES[status]) == 0))
        status++;
    return (JobStatus)status;
}

static const char *column_text(sqlite3_stmt *row, int column) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? text : "";
}

static void read_record(sqlite3_stmt *row, JobRecord *record) {
    JobStatus status = job_status_named(column_text(row, 3));
    *record = (JobRecord){.number = sqlite3_column_int64(row, 0),
                          .status = (int)status < JOB_STATUS_COUNT ? status : JOB_FAILED,
                          .created_at = sqlite3_column_double(row, 5),
                          .started_at = sqlite3_column_double(row, 6),
                          .finished_at = sqlite3_column_double(row, 7),
                          .nodes_done = (size_t)sqlite3_column_int64(row, 8),
                          .nodes_total = (size_t)sqlite3_column_int64(row, 9)};
    snprintf(record->id, sizeof record->id, "%s", column_text(row, 1));
    snprintf(record->name, sizeof record->name, "%s", column_text(row, 2));
    const void *digest = sqlite3_column_blob(row, 4);
    if (digest && sqlite3_column_bytes(row, 4) == sizeof(CasimirKey))
        memcpy(&record->request_digest, digest, sizeof(CasimirKey));
    int cause = sqlite3_column_int(row, 10);
    if (record->status == JOB_FAILED)
        casimir_fail(&record->error, cause > 0 && cause < CASIMIR_SYSTEM ? cause : CASIMIR_SYSTEM,
                     column_text(row, 11), "%s", column_text(row, 12));
}

static CasimirStatus visit_rows(Store *store, Database *reader, sqlite3_stmt *rows,
                                JobVisitor *visit, void *context, CasimirError *error) {
    while (database_next(reader, rows)) {
        JobRecord record;
        read_record(rows, &record);
        if (sqlite3_errcode(reader->handle) == SQLITE_NOMEM)
            database_note(reader, SQLITE_NOMEM);
        else
            visit(context, &record);
    }
    return store_return(store, reader, error);
}

static void copy_record(void *copy, const JobRecord *record) {
    *(JobRecord *)copy = *record;
}

static CasimirStatus find_one(Store *store, const char *sql, const char *name, JobRecord *record,
                              CasimirError *error) {
    *record = (JobRecord){0};
    Database *reader = store_borrow(store);
    return visit_rows(store, reader, database_query(reader, sql, "s", name), copy_record, record,
                      error);
}

CasimirStatus store_find_job(Store *store, const char *id, JobRecord *record, CasimirError *error) {
    return find_one(store, SELECT_JOBS "WHERE id = ?", id, record, error);
}

CasimirStatus store_find_keyed_job(Store *store, const char *idempotency_key, JobRecord *record,
                                   CasimirError *error) {
    return find_one(store, SELECT_JOBS "WHERE idempotency_key = ?", idempotency_key, record, error);
}

CasimirStatus store_list_jobs(Store *store, JobFilter filter, JobVisitor *visit, void *context,
                              CasimirError *error) {
    Database *reader = store_borrow(store);
    sqlite3_stmt *rows = database_query(
        reader,
        filter.status ? SELECT_JOBS
            "WHERE status = ?1 AND number < ?2 ORDER BY number DESC LIMIT ?3"
                      : SELECT_JOBS "WHERE number < ?2 ORDER BY number DESC LIMIT ?3",
        "sii", filter.status, filter.before, (int64_t)filter.limit);
    return visit_rows(store, reader, rows, visit, context, error);
}

CasimirStatus store_list_unfinished(Store *store, JobVisitor *visit, void *context,
                                    CasimirError *error) {
    Database *reader = store_borrow(store);
    return visit_rows(
        store, reader,
        database_query(reader, SELECT_JOBS "WHERE " UNFINISHED " ORDER BY number", ""), visit,
        context, error);
}

CasimirStatus store_count_jobs(Store *store, size_t counts[JOB_STATUS_COUNT], CasimirError *error) {
    Database *reader = store_borrow(store);
    for (int status = 0; status < JOB_STATUS_COUNT; status++)
        counts[status] = (size_t)database_number(
            reader, database_query(reader, "SELECT count(*) FROM jobs WHERE status = ?", "s",
                                   JOB_STATUS_NAMES[status]));
    return store_return(store, reader, error);
}

CasimirStatus store_read_spec(Store *store, const char *id, CasimirBytes *content,
                              CasimirError *error) {
    return store_read_content(store,
                              "SELECT json FROM job_specs JOIN jobs ON job = number WHERE id = ?",
                              id, content, error);
}

CasimirStatus store_read_warnings(Store *store, const char *id, CasimirBytes *content,
                                  CasimirError *error) {
    return store_read_content(store,
                              "SELECT coalesce(warnings, '[]') FROM job_specs JOIN jobs ON "
                              "job = number WHERE id = ?",
                              id, content, error);
}

CasimirStatus store_read_result(Store *store, const char *id, CasimirBytes *content,
                                CasimirError *error) {
    return store_read_content(store,
                              "SELECT json FROM job_results JOIN jobs ON job = number WHERE id = ?",
                              id, content, error);
}

CasimirStatus store_load_job(Store *store, const char *id, const JobEnvironment *environment,
                             Job **job, CasimirError *error) {
    CasimirBytes spec;
    *job = NULL;
    if (store_read_spec(store, id, &spec, error))
        return error->status;
    CasimirStatus status =
        spec.data ? job_parse(spec.data, spec.size, environment, job, error)
                  : casimir_fail(error, CASIMIR_INVALID, NULL, "The job has been deleted.");
    free(spec.data);
    return status;
}

typedef struct Addition {
    const Submission *submission;
    JobRecord *record;
    bool meshes_present;
} Addition;

static void add(Database *database, void *context) {
    Addition *addition = context;
    JobRecord *record = addition->record;
    const Job *job = addition->submission->job;
    for (size_t i = 0; i < job->mesh_file_count; i++)
        addition->meshes_present &=
            database_number(database, database_query(database, "SELECT 1 FROM meshes WHERE id = ?",
                                                     "s", job->mesh_files[i].name)) > 0 ||
            database->code;
    if (!addition->meshes_present)
        return;
    database_change(database,
                    database_query(database,
                                   "INSERT INTO jobs (id, name, status, idempotency_key, "
                                   "request_digest, created_at) VALUES (?, ?, 'queued', ?, ?, ?)",
                                   "ssskd", record->id, record->name,
                                   addition->submission->idempotency_key, &record->request_digest,
                                   record->created_at));
    record->number = database->code ? 0 : sqlite3_last_insert_rowid(database->handle);
    database_change(database,
                    database_query(database, "INSERT INTO job_specs VALUES (?, ?, ?)", "its",
                                   record->number, job->text, addition->submission->warnings));
    for (size_t i = 0; i < job->mesh_file_count; i++)
        database_change(database,
                        database_query(database, "INSERT OR IGNORE INTO job_meshes VALUES (?, ?)",
                                       "is", record->number, job->mesh_files[i].name));
}

CasimirStatus store_add_job(Store *store, const Submission *submission, JobRecord *record,
                            CasimirError *error) {
    uint64_t random;
    sqlite3_randomness(sizeof random, &random);
    *record = (JobRecord){.request_digest = submission->request_digest, .created_at = clock_now()};
    snprintf(record->id, sizeof record->id, "%016" PRIx64, random);
    snprintf(record->name, sizeof record->name, "%s", submission->job->name);
    Addition addition = {submission, record, true};
    if (store_write(store, WRITE_SYNCED, add, &addition, error))
        return error->status;
    return addition.meshes_present
               ? CASIMIR_OK
               : casimir_fail(error, CASIMIR_INVALID, "/bodies",
                              "A mesh of this job was deleted just now. Upload it again.");
}

typedef struct Update {
    const char *id;
    const JobEnding *ending;
} Update;

static void start(Database *database, void *context) {
    const Update *update = context;
    database_change(database, database_query(database,
                                             "UPDATE jobs SET status = 'running', started_at = ? "
                                             "WHERE id = ? AND status = 'queued'",
                                             "ds", clock_now(), update->id));
}

CasimirStatus store_start_job(Store *store, const char *id, CasimirError *error) {
    return store_write(store, WRITE_BUFFERED, start, &(Update){id, NULL}, error);
}

static void end(Database *database, void *context) {
    const Update *update = context;
    const JobEnding *ending = update->ending;
    int changed = database_change(
        database,
        database_query(database,
                       "UPDATE jobs SET status = ?1, finished_at = coalesce(finished_at, ?2), "
                       "nodes_done = ?3, nodes_total = ?4, error_status = nullif(?5, 0), "
                       "error_pointer = nullif(?6, ''), error_message = nullif(?7, ''), "
                       "started_at = coalesce(started_at, CASE ?1 WHEN 'done' THEN ?2 END) "
                       "WHERE id = ?8 AND (" UNFINISHED " OR status = 'cancelled' AND status = ?1)",
                       "sdiiisss", JOB_STATUS_NAMES[ending->status], clock_now(),
                       (int64_t)ending->nodes_done, (int64_t)ending->nodes_total,
                       (int64_t)ending->error.status, ending->error.pointer, ending->error.message,
                       update->id));
    if (changed && ending->result.data)
        database_change(database,
                        database_query(database,
                                       "REPLACE INTO job_results SELECT number, ? FROM jobs "
                                       "WHERE id = ?",
                                       "ts", ending->result, update->id));
}

CasimirStatus store_end_job(Store *store, const char *id, const JobEnding *ending,
                            CasimirError *error) {
    return store_write(store, ending->status == JOB_CANCELLED ? WRITE_FREEING : WRITE_SYNCED, end,
                       &(Update){id, ending}, error);
}

static void erase(Database *database, void *context) {
    const Update *update = context;
    database_change(database,
                    database_query(database, "DELETE FROM jobs WHERE id = ?", "s", update->id));
}

CasimirStatus store_delete_job(Store *store, const char *id, CasimirError *error) {
    return store_write(store, WRITE_FREEING, erase, &(Update){id, NULL}, error);
}
