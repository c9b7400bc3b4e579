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

/* Copies a folder's database to a new file, whether or not it is in use. A damaged cache is left
 * out. */
CasimirStatus store_backup(const char *folder, const char *path, bool *lacks_cache,
                           CasimirError *error);

/* Health. A write that fails with CASIMIR_SYSTEM has changed nothing, and may work later. */

typedef enum DiskState { DISK_OK, DISK_FULL, DISK_FAILING } DiskState;

extern const char *const DISK_STATE_NAMES[];

typedef struct StoreHealth {
    DiskState disk;
    size_t damaged_entries, cache_rebuilds; /* since the store was opened */
    bool was_emptied;                       /* EMPTIED_WARNING applies */
} StoreHealth;

#define EMPTIED_WARNING                                                                            \
    "The file casimir.db was found empty, so a new database has been started. If it held jobs, "   \
    "restore a backup."

/* Never waits. */
StoreHealth store_health(const Store *store);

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
    CasimirBytes result; /* partial unless the job is done; may then be absent */
    CasimirError error;
} JobEnding;

typedef void JobVisitor(void *context, const JobRecord *record);

typedef struct Submission {
    const Job *job;
    const char *idempotency_key; /* may be NULL */
    CasimirKey request_digest;
    const char *warnings; /* a JSON array, or NULL */
} Submission;

CasimirStatus store_add_job(Store *store, const Submission *submission, JobRecord *record,
                            CasimirError *error);

/* These two leave a job that has already ended, or is gone, as it is. But a job may be cancelled
 * again, with a later result. */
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
CasimirStatus store_read_warnings(Store *store, const char *id, CasimirBytes *content,
                                  CasimirError *error);
CasimirStatus store_read_result(Store *store, const char *id, CasimirBytes *content,
                                CasimirError *error);

/* Parses a stored job again. */
CasimirStatus store_load_job(Store *store, const char *id, const JobEnvironment *environment,
                             Job **job, CasimirError *error);

/* Meshes */

typedef enum MeshDeletion { MESH_DELETED, MESH_ABSENT, MESH_IN_USE } MeshDeletion;

/* name may be NULL. */
CasimirStatus store_add_mesh(Store *store, const char *id, const char *name, CasimirBytes file,
                             CasimirBytes report, CasimirError *error);
/* The name then shows in the mesh's report. */
CasimirStatus store_name_mesh(Store *store, const char *id, const char *name, CasimirError *error);
/* The size of its file; 0 if that is not known. */
size_t store_mesh_bytes(Store *store, const char *id);
CasimirStatus store_read_mesh_report(Store *store, const char *id, CasimirBytes *content,
                                     CasimirError *error);
/* A JSON array of all reports, newest first. */
CasimirStatus store_list_meshes(Store *store, CasimirBytes *content, CasimirError *error);
/* A mesh stays while an unfinished job names it. */
CasimirStatus store_delete_mesh(Store *store, const char *id, MeshDeletion *deletion,
                                CasimirError *error);

/* Lets job_parse read uploads. */
JobEnvironment store_environment(Store *store, double memory_bytes);

/* The cache. What is read is checked, and what is damaged counts as absent. `since` is when the
 * calling job was created: values used after the creation of that job, or of any unfinished one,
 * are not evicted. */

/* Plans from the stored values, and marks them as used. */
CasimirStatus store_plan(Store *store, CasimirStudy *study, double since, CasimirPlan **plan,
                         CasimirError *error);

/* The first of the task's starts that is stored, or nothing: a start is never needed. The caller
 * frees its bytes. */
CasimirEntry store_find_start(Store *store, const CasimirTask *task);

/* Also marks the task's start as used, and evicts. Drops the subspace if only the values fit. */
CasimirStatus store_save_outcome(Store *store, const CasimirOutcome *outcome,
                                 const CasimirKey *start, double since, CasimirError *error);

/* Says, before the first plan, that no other job will use the store. */
void store_end_with_job(Store *store);

/* Evicts what ended jobs held beyond the limit. */
void store_trim_cache(Store *store);

/* 0 if it cannot be read. */
double store_cache_bytes(Store *store);

#endif
