/* Where the scheduler posts the state of unfinished jobs, for any thread to read. A job's row is
 * removed only after its ending is in the store, so read the table first and the store second. */
#ifndef CASIMIR_SCHEDULER_STATUS_TABLE_H
#define CASIMIR_SCHEDULER_STATUS_TABLE_H

#include <pthread.h>
#include <stdatomic.h>

#include "pool/pool.h"
#include "store/store.h"

typedef struct Progress {
    size_t done, total, waiting_workers;
    double eta_seconds; /* NaN if unknown */
    bool waiting_for_disk;
} Progress;

typedef enum Withdrawal { JOB_IS_WANTED, JOB_IS_CANCELLED, JOB_IS_DELETED } Withdrawal;

typedef struct StatusRow {
    char id[JOB_ID_SIZE]; /* first, as the key of the table's tree */
    Progress progress;
    CasimirBytes result; /* of the latest plan */
    _Atomic Withdrawal withdrawal;
} StatusRow;

/* Since the process started. */
typedef struct Totals {
    double tasks_computed, tasks_lost, nodes_cached, subspaces_reused, matvecs, core_seconds;
    double reserved_bytes;
    PoolCensus workers;
} Totals;

typedef struct StatusTable {
    pthread_mutex_t mutex;
    pthread_cond_t job_ended;
    void *rows;
    size_t count;
    Totals totals;
    bool closed;
} StatusTable;

void status_table_init(StatusTable *table);
void status_table_release(StatusTable *table);

/* For the scheduler. A row is its caller's memory; status_table_add is false without memory. */
bool status_table_add(StatusTable *table, StatusRow *row);
void status_table_remove(StatusTable *table, StatusRow *row);
void status_table_post(StatusTable *table, StatusRow *row, const Progress *progress);
/* Takes the result. */
void status_table_post_result(StatusTable *table, StatusRow *row, CasimirBytes result);
void status_table_post_totals(StatusTable *table, const Totals *totals);
void status_table_withdraw(StatusTable *table, const char *id, Withdrawal withdrawal);
/* Ends all waiting, now and later. */
void status_table_close(StatusTable *table);

/* With no row, the progress is empty. result may be NULL; the caller frees its data. */
void status_table_read(StatusTable *table, const char *id, Progress *progress,
                       CasimirBytes *result);
/* Returns when the row is gone or the table is closed. False if that time passes first, and the job
 * has not been withdrawn. */
bool status_table_await(StatusTable *table, const char *id, double seconds);
size_t status_table_count(StatusTable *table);
Totals status_table_totals(StatusTable *table);

#endif
