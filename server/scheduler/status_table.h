/* Where the scheduler posts the state of unfinished jobs, for any thread to read. A job's row is
 * taken down only after its ending is in the store, so read the status table first and the store
 * second.
 */
#ifndef CASIMIR_SCHEDULER_STATUS_TABLE_H
#define CASIMIR_SCHEDULER_STATUS_TABLE_H

#include <pthread.h>
#include <stdatomic.h>

#include "pool/pool.h"
#include "store/store.h"

typedef struct Progress {
    size_t done, total, waiting_workers;
    double eta_seconds;   /* NaN if unknown */
    CasimirError failure; /* of a job that has failed, while the store cannot record that */
} Progress;

typedef struct StatusRow {
    char id[JOB_ID_SIZE]; /* first, as the key of the table's tree */
    Progress progress;
    CasimirBytes result; /* provisional */
    atomic_bool withdrawn;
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
void status_table_withdraw(StatusTable *table, const char *id);
/* Ends all waiting, now and later. */
void status_table_close(StatusTable *table);

/* With no row, the progress is empty. result may be NULL; the caller frees its data. */
void status_table_read(StatusTable *table, const char *id, Progress *progress,
                       CasimirBytes *result);
/* Returns when the job has ended or the status table is closed; false if that time passes first. */
bool status_table_await(StatusTable *table, const char *id, double seconds);
size_t status_table_count(StatusTable *table);
Totals status_table_totals(StatusTable *table);

#endif
