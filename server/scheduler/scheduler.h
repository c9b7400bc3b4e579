/* Drives jobs to their ends on a libuv loop: plan, hand tasks to workers, store their outcomes, and
 * plan again. All that matters is in the store, so a restart needs only the jobs' ids. */
#ifndef CASIMIR_SCHEDULER_SCHEDULER_H
#define CASIMIR_SCHEDULER_SCHEDULER_H

#include "scheduler/status_table.h"

typedef struct Scheduler Scheduler;

typedef struct SchedulerSettings {
    PoolSettings pool;
    /* If set, jobs are not in the store, and each ending comes here instead, on the loop. */
    void (*deliver)(void *context, const JobEnding *ending);
    /* If set, hears on the loop of the work that a job's first plan foresees, before it starts. */
    void (*announce)(void *context, const Job *job, double core_seconds);
    void *context;
} SchedulerSettings;

/* Whatever this returns: stop the scheduler, run the loop to its end, and then destroy it. */
CasimirStatus scheduler_create(uv_loop_t *loop, const SchedulerSettings *settings,
                               Scheduler **created, CasimirError *error);
/* Before the first job. It comes apart, so that the workers can start while the store opens. */
void scheduler_set_store(Scheduler *scheduler, Store *store);
/* On the loop. Ends the workers, and leaves unfinished jobs as they are in the store. */
void scheduler_stop(Scheduler *scheduler);
void scheduler_destroy(Scheduler *scheduler);

/* Any thread may call the rest, until the scheduler is destroyed. */

/* Takes the job. If it is NULL, it is read from the store when its turn comes. */
CasimirStatus scheduler_submit(Scheduler *scheduler, const JobRecord *record, Job *job,
                               CasimirError *error);
/* Drops a job whose cancellation or deletion the caller has stored. A cancelled one still gets the
 * result of all its stored values. */
void scheduler_withdraw(Scheduler *scheduler, const char *id, Withdrawal withdrawal);

StatusTable *scheduler_statuses(Scheduler *scheduler);

#endif
