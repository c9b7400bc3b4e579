/* Where the scheduler posts the state of unfinished jobs, for any thread to read. A job's notice is
 * taken down only after its ending is in the store, so read the board first and the store second.
 */
#ifndef CASIMIR_SCHEDULER_BOARD_H
#define CASIMIR_SCHEDULER_BOARD_H

#include <pthread.h>
#include <stdatomic.h>

#include "pool/pool.h"
#include "store/store.h"

typedef struct Progress {
    size_t done, total, waiting_workers;
    double eta_seconds;   /* NaN if unknown */
    CasimirError failure; /* of a job that has failed, while the store cannot record that */
} Progress;

typedef struct Notice {
    char id[JOB_ID_SIZE]; /* first, as the key of the board's tree */
    Progress progress;
    CasimirBytes result; /* provisional */
    atomic_bool withdrawn;
} Notice;

/* Since the process started. */
typedef struct Totals {
    double tasks_computed, tasks_lost, nodes_cached, subspaces_reused, matvecs, core_seconds;
    double reserved_bytes;
    PoolCensus workers;
} Totals;

typedef struct Board {
    pthread_mutex_t mutex;
    pthread_cond_t job_ended;
    void *notices;
    size_t count;
    Totals totals;
    bool closed;
} Board;

void board_init(Board *board);
void board_release(Board *board);

/* For the scheduler. A notice is its caller's memory; board_pin is false without memory. */
bool board_pin(Board *board, Notice *notice);
void board_unpin(Board *board, Notice *notice);
void board_post(Board *board, Notice *notice, const Progress *progress);
/* Takes the result. */
void board_post_result(Board *board, Notice *notice, CasimirBytes result);
void board_post_totals(Board *board, const Totals *totals);
void board_withdraw(Board *board, const char *id);
/* Ends all waiting, now and later. */
void board_close(Board *board);

/* With no notice, the progress is empty. result may be NULL; the caller frees its data. */
void board_read(Board *board, const char *id, Progress *progress, CasimirBytes *result);
/* Returns when the job has ended or the board is closed; false if that time passes first. */
bool board_await(Board *board, const char *id, double seconds);
size_t board_count(Board *board);
Totals board_totals(Board *board);

#endif
