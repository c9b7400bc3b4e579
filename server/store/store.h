/* Jobs, meshes and the cache, in SQLite (schema/migrations). Any thread may call, and waits.
 *
 * Jobs, results and meshes reach the disk before a call returns. The cache survives a crash of the
 * process at once, and a power failure from the next such call on. */
#ifndef CASIMIR_STORE_STORE_H
#define CASIMIR_STORE_STORE_H

#include <stdint.h>

#include "casimir/task.h"
#include "job/job.h"

typedef struct Store Store;

/* Locks the folder, creating and migrating what it needs. With no folder, all is in memory. */
CasimirStatus store_open(const char *folder, double cache_bytes, Store **opened,
                         CasimirError *error);
void store_close(Store *store);

/* Copies a folder's database to a new file, whether or not it is in use. */
CasimirStatus store_backup(const char *folder, const char *path, CasimirError *error);

/* Jobs */

typedef enum JobStatus { JOB_QUEUED, JOB_RUNNING, JOB_DONE, JOB_FAILED, JOB_CANCELLED } JobStatus;

enum { JOB_STATUS_COUNT = JOB_CANCELLED + 1, JOB_ID_SIZE = 17 };

extern const char *const JOB_STATUS_NAMES[JOB_STATUS_COUNT];

/* JOB_STATUS_COUNT for an unknown name. */
JobStatus job_status_named(const char *name);

typedef struct JobRecord {
    int64_t number; /* 0 if there is no such job */
    char id[JOB_ID_SIZE], name[JOB_MAX_NAME_BYTES + 1];
    JobStatus status;
    CasimirKey request_digest;
    double created_at, started_at, finished_at; /* 0 until they happen */
    size_t nodes_done, nodes_total;             /* as the job ended */
    CasimirError error;                         /* of a failed job */
} JobRecord;

typedef struct JobFilter {
    const char *status; /* NULL for all */
    int64_t before;     /* a job's number */
    size_t limit;
} JobFilter;

typedef struct JobEnding {
    JobStatus status;
    size_t nodes_done, nodes_total;
    CasimirBytes result;
    CasimirError error;
} JobEnding;

typedef void JobVisitor(void *context, const JobRecord *record);

/* idempotency_key may be NULL. */
CasimirStatus store_add_job(Store *store, const Job *job, const char *idempotency_key,
                            CasimirKey request_digest, JobRecord *record, CasimirError *error);

/* These two leave a job that has already ended, or is gone, as it is. */
CasimirStatus store_start_job(Store *store, const char *id, CasimirError *error);
CasimirStatus store_end_job(Store *store, const char *id, const JobEnding *ending,
                            CasimirError *error);

CasimirStatus store_delete_job(Store *store, const char *id, CasimirError *error);
CasimirStatus store_find_job(Store *store, const char *id, JobRecord *record, CasimirError *error);
CasimirStatus store_find_keyed_job(Store *store, const char *idempotency_key, JobRecord *record,
                                   CasimirError *error);

/* Newest first, and for the unfinished oldest first. A visitor must not use the store. */
CasimirStatus store_list_jobs(Store *store, JobFilter filter, JobVisitor *visit, void *context,
                              CasimirError *error);
CasimirStatus store_list_unfinished(Store *store, JobVisitor *visit, void *context,
                                    CasimirError *error);
CasimirStatus store_count_jobs(Store *store, size_t counts[JOB_STATUS_COUNT], CasimirError *error);

/* Here and for meshes, content ends in a NUL and is the caller's; its data is NULL if absent. */
CasimirStatus store_read_spec(Store *store, const char *id, CasimirBytes *content,
                              CasimirError *error);
CasimirStatus store_read_result(Store *store, const char *id, CasimirBytes *content,
                                CasimirError *error);

/* Parses a stored job again. */
CasimirStatus store_load_job(Store *store, const char *id, double memory_bytes, Job **job,
                             CasimirError *error);

/* Meshes */

typedef enum MeshDeletion { MESH_DELETED, MESH_ABSENT, MESH_IN_USE } MeshDeletion;

CasimirStatus store_add_mesh(Store *store, const char *id, CasimirBytes file, CasimirBytes report,
                             CasimirError *error);
CasimirStatus store_read_mesh_report(Store *store, const char *id, CasimirBytes *content,
                                     CasimirError *error);
/* A JSON array of all reports, newest first. */
CasimirStatus store_list_meshes(Store *store, CasimirBytes *content, CasimirError *error);
/* A mesh stays while an unfinished job names it. */
CasimirStatus store_delete_mesh(Store *store, const char *id, MeshDeletion *deletion,
                                CasimirError *error);

/* Lets job_parse read uploads. */
JobEnvironment store_environment(Store *store, double memory_bytes);

/* The cache. `since` is when the calling job was created: values used after the creation of that
 * job, or of any unfinished one, are not evicted. */

/* Plans from the stored values, and marks them as used. */
CasimirStatus store_plan(Store *store, CasimirStudy *study, double since, CasimirPlan **plan,
                         CasimirError *error);

/* The first of the task's starts that is stored, or nothing: a start is never needed. The caller
 * frees its bytes. */
CasimirEntry store_find_start(Store *store, const CasimirTask *task);

/* Also marks the task's start as used, and evicts. Drops the subspace if only the values fit. */
CasimirStatus store_save_outcome(Store *store, const CasimirOutcome *outcome,
                                 const CasimirKey *start, double since, CasimirError *error);

/* Evicts what ended jobs held beyond the limit. */
void store_trim_cache(Store *store);

CasimirStatus store_cache_bytes(Store *store, double *bytes, CasimirError *error);

#endif
