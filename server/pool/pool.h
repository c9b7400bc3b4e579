/* The workers: who is idle, whose job each holds, and when to start and dismiss them.
 *
 * A local worker is started on demand, and can be given a task at once. One behind srun may wait in
 * the cluster's queue for hours, so it is requested first, and acquired once it has said hello. */
#ifndef CASIMIR_POOL_POOL_H
#define CASIMIR_POOL_POOL_H

#include "pool/process.h"

typedef struct Pool Pool;
typedef struct Worker Worker;

typedef struct PoolSettings {
    int size;            /* cores here, or allocations under Slurm */
    double memory_bytes; /* for one task at most */
    double idle_seconds;
    double stall_seconds; /* after which a task that shows no progress loses its worker */
    bool fork_first;      /* the caller of pool_create has one thread, and is in a hurry */
    bool remote;
    SlurmSettings slurm;
} PoolSettings;

typedef struct WorkerLoss {
    const char *reason;
    double started_at;     /* the worker, or its request to Slurm; by clock_steady */
    double worked_seconds; /* for which the task showed progress */
} WorkerLoss;

/* All come from the loop. After `replied` or `lost`, the worker is no longer the holder's. */
typedef struct PoolEvents {
    void *context;
    void (*replied)(void *holder, Frame frame);
    void (*lost)(void *holder, const WorkerLoss *loss);
    void (*changed)(void *context);
} PoolEvents;

/* A job, and a number other than 0 that no other job has. */
typedef struct Assignment {
    uint64_t serial;
    const Job *job;
} Assignment;

typedef struct PoolCensus {
    size_t waiting, idle, busy;
} PoolCensus;

CasimirStatus pool_create(uv_loop_t *loop, const PoolSettings *settings, PoolEvents events,
                          Pool **created, CasimirError *error);
/* Ends all workers. Run the loop until they are gone before destroying the pool. */
void pool_stop(Pool *pool);
void pool_destroy(Pool *pool);

/* Has a spare local worker read the job, and build its scene, while the planner does the same. */
void pool_prime(Pool *pool, Assignment assignment);

/* A worker that has been sent the job, or NULL. */
Worker *pool_acquire(Pool *pool, Assignment assignment, void *holder);
/* Both take the frame. From the task's on, the worker must show progress. */
void worker_send_task(Worker *worker, Text *frame);
void worker_send(Worker *worker, Text *frame);
/* Kills the worker. Its holder hears no more. */
void worker_abandon(Worker *worker);

/* Ends the workers that have stalled, and tells their holders. Call it often. */
void pool_end_stalled(Pool *pool);
/* The time between a worker's reports of progress that suits these settings. */
double pool_progress_seconds(const PoolSettings *settings);
/* The processor time that one step may take, in a task of that predicted time on one thread. */
double pool_step_seconds(const PoolSettings *settings, double predicted_seconds);

/* Says how many tasks lack a worker. Call it often: it also dismisses those that were idle too
 * long. Fails once workers have repeatedly failed to start, and none is there. */
CasimirStatus pool_balance(Pool *pool, size_t wanted, CasimirError *error);

/* Frees the memory that idle workers hold for a job; with serial 0, for any job. */
void pool_forget(Pool *pool, uint64_t serial);
/* Gives back the allocations that are still queued, and if asked the idle ones too. */
void pool_give_back(Pool *pool, bool idle_too);

PoolCensus pool_census(const Pool *pool);

#endif
