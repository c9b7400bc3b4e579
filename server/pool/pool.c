#include "pool/pool.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "support/clock.h"
#include "support/log.h"

/* Workers can be forked only before it is known how many tasks there are. */
enum { MAX_FORKED = 4 };
enum { MAX_FAILED_STARTS = 3, LONGEST_PAUSE_SECONDS = 60 };

/* For which a worker may go on reading a job that has ended. */
static const double VAIN_SECONDS = 1;

/* A few reports may be late before a worker counts as stalled. */
static const double REPORTS_PER_STALL = 5, LONGEST_REPORT_SECONDS = 2;

/* One step of a task is an endless loop only far beyond any error of the whole task's prediction.
 */
static const double STALLS_PER_STEP = 10, PREDICTIONS_PER_STEP = 100;

struct Worker {
    Pool *pool;
    Process *process;
    Worker *next;
    void *holder;
    uint64_t serial; /* of the job that it has; 0 for none */
    int unread_jobs; /* sent, but not yet READY */
    bool greeted, leaving;
    double started_at, needed_at;
    double task_sent_at, heard_at; /* the first is 0 without a task */
    double silent_seconds;
    size_t bytes_heard;
};

struct Pool {
    uv_loop_t *loop;
    PoolSettings settings;
    PoolEvents events;
    Launch launch;
    Worker *workers;
    int failed_starts; /* rounds in a row */
    double failed_at, paused_until, watched_at;
    char failure[500];
};

static bool is_waiting(const Worker *worker) {
    return !worker->leaving && !worker->greeted && worker->pool->settings.remote;
}

static bool is_idle(const Worker *worker) {
    return !worker->leaving && !worker->holder && !is_waiting(worker);
}

PoolCensus pool_census(const Pool *pool) {
    PoolCensus census = {0};
    for (const Worker *worker = pool->workers; worker; worker = worker->next) {
        census.waiting += is_waiting(worker);
        census.idle += is_idle(worker);
        census.busy += worker->holder != NULL;
    }
    return census;
}

/* Workers that were started together and fail together count once. */
static void note_failed_start(Pool *pool, double started_at, const char *reason) {
    snprintf(pool->failure, sizeof pool->failure, "%s", reason);
    if (started_at < pool->failed_at)
        return;
    pool->failed_at = clock_steady();
    pool->paused_until =
        pool->failed_at + fmin(ldexp(0.5, pool->failed_starts++), LONGEST_PAUSE_SECONDS);
}

static void report_loss(Worker *worker, const char *reason) {
    void *holder = worker->holder;
    double worked = worker->task_sent_at > 0 ? worker->heard_at - worker->task_sent_at : 0;
    worker->holder = NULL;
    worker->pool->events.lost(holder, &(WorkerLoss){reason, worker->started_at, worked});
}

static void on_exit_of_worker(void *context, const char *reason) {
    Worker *worker = context, **link = &worker->pool->workers;
    Pool *pool = worker->pool;
    while (*link != worker)
        link = &(*link)->next;
    *link = worker->next;
    log_event("reason", reason, "worker pid=%d state=%s", process_id(worker->process),
              worker->leaving ? "stopped" : "lost");
    if (worker->holder)
        report_loss(worker, reason);
    else if (is_waiting(worker))
        note_failed_start(pool, worker->started_at, reason);
    free(worker);
    pool->events.changed(pool->events.context);
}

static void greet(Worker *worker, Frame frame) {
    char ours[IDENTITY_SIZE], theirs[IDENTITY_SIZE] = "unknown", reason[3 * IDENTITY_SIZE + 100];
    protocol_identity(ours);
    if (frame.type == FRAME_HELLO && protocol_read_hello(frame.body, theirs) &&
        strcmp(ours, theirs) == 0) {
        worker->greeted = true;
        worker->needed_at = clock_steady();
        worker->pool->failed_starts = 0;
        log_event(NULL, NULL, "worker pid=%d state=ready", process_id(worker->process));
        return;
    }
    snprintf(reason, sizeof reason,
             "it was refused, because it has version %s and this program has %s", theirs, ours);
    process_kill(worker->process, reason);
}

static void on_frame(void *context, Frame frame) {
    Worker *worker = context;
    Pool *pool = worker->pool;
    void *holder = worker->holder;
    if (worker->greeted && frame.type == FRAME_READY) {
        worker->unread_jobs--;
        free(frame.body.data);
    } else if (worker->greeted && holder) {
        worker->holder = NULL;
        worker->needed_at = clock_steady();
        pool->events.replied(holder, frame);
    } else {
        if (worker->greeted)
            process_kill(worker->process, "it replied without having a task");
        else
            greet(worker, frame);
        free(frame.body.data);
    }
    pool->events.changed(pool->events.context);
}

static Worker *start_worker(Pool *pool, ProcessKind kind) {
    if (clock_steady() < pool->paused_until)
        return NULL;
    CasimirError error;
    Worker *worker = calloc(1, sizeof *worker);
    if (!worker || process_start(pool->loop, &pool->launch, kind,
                                 (ProcessEvents){worker, on_frame, on_exit_of_worker},
                                 &worker->process, &error)) {
        note_failed_start(pool, clock_steady(), worker ? error.message : "out of memory");
        free(worker);
        return NULL;
    }
    worker->pool = pool;
    worker->started_at = worker->needed_at = clock_steady();
    /* At the end: the oldest request is the nearest to the head of the cluster's queue. */
    Worker **link = &pool->workers;
    while (*link)
        link = &(*link)->next;
    return *link = worker;
}

CasimirStatus pool_create(uv_loop_t *loop, const PoolSettings *settings, PoolEvents events,
                          Pool **created, CasimirError *error) {
    Pool *pool = *created = calloc(1, sizeof *pool);
    if (!pool)
        return fail_no_memory(error);
    *pool = (Pool){.loop = loop, .settings = *settings, .events = events};
    if (launch_prepare(settings->remote ? &settings->slurm : NULL, &pool->launch, error))
        return error->status;
    for (int i = 0;
         !settings->remote && i < settings->size && i < (settings->fork_first ? MAX_FORKED : 1);
         i++)
        start_worker(pool, settings->fork_first ? PROCESS_FORKED : PROCESS_LOCAL);
    return CASIMIR_OK;
}

void worker_abandon(Worker *worker) {
    worker->holder = NULL;
    worker->leaving = true;
    process_kill(worker->process, "it is not needed");
}

static void dismiss(Worker *worker) {
    if (is_idle(worker))
        process_dismiss(worker->process);
    worker_abandon(worker);
}

void pool_stop(Pool *pool) {
    for (Worker *worker = pool->workers; worker; worker = worker->next)
        dismiss(worker);
}

void pool_destroy(Pool *pool) {
    if (pool)
        launch_release(&pool->launch);
    free(pool);
}

void worker_send(Worker *worker, Text *frame) {
    process_send(worker->process, frame);
}

void worker_send_task(Worker *worker, Text *frame) {
    worker->task_sent_at = worker->heard_at = clock_steady();
    worker->silent_seconds = 0;
    worker_send(worker, frame);
}

double pool_progress_seconds(const PoolSettings *settings) {
    return fmin(settings->stall_seconds / REPORTS_PER_STALL, LONGEST_REPORT_SECONDS);
}

double pool_step_seconds(const PoolSettings *settings, double predicted_seconds) {
    return STALLS_PER_STEP * settings->stall_seconds + PREDICTIONS_PER_STEP * predicted_seconds;
}

/* Its holder hears at once, since a process that is stuck in the kernel may never exit. */
static void end_stalled(Worker *worker) {
    char reason[100];
    snprintf(reason, sizeof reason, "it made no progress for %g seconds (--stall-seconds)",
             worker->pool->settings.stall_seconds);
    log_event("reason", reason, "worker pid=%d state=stalled", process_id(worker->process));
    worker->leaving = true;
    process_kill(worker->process, reason);
    report_loss(worker, reason);
}

/* Silence counts only while this process listens: it may itself have been suspended. */
void pool_end_stalled(Pool *pool) {
    double now = clock_steady();
    double listened = fmin(now - pool->watched_at, pool_progress_seconds(&pool->settings));
    pool->watched_at = now;
    for (Worker *worker = pool->workers; worker; worker = worker->next) {
        if (!worker->holder || worker->task_sent_at == 0)
            continue;
        size_t bytes = process_bytes_received(worker->process);
        worker->silent_seconds += listened;
        if (bytes != worker->bytes_heard) {
            worker->bytes_heard = bytes;
            worker->heard_at = now;
            worker->silent_seconds = 0;
        }
        if (worker->silent_seconds > pool->settings.stall_seconds)
            end_stalled(worker);
    }
}

/* Only a real serial or 0 can match, so ANY_JOB finds any idle worker. */
static const uint64_t ANY_JOB = UINT64_MAX;

/* A large scene takes minutes to build, and another job must not wait for that. */
static bool can_take(const Worker *worker, uint64_t serial) {
    if (serial != 0 && serial != ANY_JOB)
        return worker->serial == serial;
    return worker->unread_jobs == 0 && (serial == ANY_JOB || worker->serial == 0);
}

static Worker *find_idle(const Pool *pool, uint64_t serial) {
    Worker *worker = pool->workers;
    while (worker && !(is_idle(worker) && can_take(worker, serial)))
        worker = worker->next;
    return worker;
}

static void assign(Worker *worker, Assignment assignment) {
    if (worker->serial == assignment.serial)
        return;
    Text frame = {0};
    if (assignment.job)
        protocol_write_job(&frame, assignment.job, worker->pool->settings.memory_bytes);
    else
        protocol_write_empty(&frame, FRAME_FORGET);
    worker_send(worker, &frame);
    worker->serial = assignment.serial;
    worker->unread_jobs += assignment.job != NULL;
}

void pool_prime(Pool *pool, Assignment assignment) {
    if (pool->settings.remote || pool_census(pool).busy)
        return;
    Worker *worker = pool->workers ? find_idle(pool, 0) : start_worker(pool, PROCESS_LOCAL);
    if (worker) {
        worker->needed_at = clock_steady();
        assign(worker, assignment);
    }
}

Worker *pool_acquire(Pool *pool, Assignment assignment, void *holder) {
    Worker *worker = find_idle(pool, assignment.serial);
    if (!worker)
        worker = find_idle(pool, 0);
    if (!worker)
        worker = find_idle(pool, ANY_JOB);
    if (!worker && !pool->settings.remote)
        worker = start_worker(pool, PROCESS_LOCAL);
    if (worker) {
        worker->holder = holder;
        worker->task_sent_at = 0;
        assign(worker, assignment);
    }
    return worker;
}

CasimirStatus pool_balance(Pool *pool, size_t wanted, CasimirError *error) {
    double now = clock_steady();
    size_t waiting = 0;
    for (Worker *worker = pool->workers; worker; worker = worker->next) {
        if (is_waiting(worker) && waiting++ < wanted)
            worker->needed_at = now;
        bool reads_in_vain = worker->unread_jobs > 0 && worker->serial == 0;
        if (!worker->holder &&
            now - worker->needed_at > (reads_in_vain ? VAIN_SECONDS : pool->settings.idle_seconds))
            dismiss(worker);
    }
    PoolCensus census = pool_census(pool);
    if (wanted && pool->failed_starts >= MAX_FAILED_STARTS &&
        census.waiting + census.idle + census.busy == 0) {
        pool->failed_starts = 0;
        pool->paused_until = 0;
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "No worker could be started%s: %s",
                            pool->settings.remote ? " through srun" : "", pool->failure);
    }
    while (pool->settings.remote && census.waiting < wanted &&
           census.waiting + census.idle + census.busy < (size_t)pool->settings.size &&
           start_worker(pool, PROCESS_SRUN))
        census.waiting++;
    return CASIMIR_OK;
}

void pool_forget(Pool *pool, uint64_t serial) {
    for (Worker *worker = pool->workers; worker; worker = worker->next)
        if (is_idle(worker) && (!serial || worker->serial == serial))
            assign(worker, (Assignment){0});
}

void pool_give_back(Pool *pool, bool idle_too) {
    for (Worker *worker = pool->workers; pool->settings.remote && worker; worker = worker->next)
        if (is_waiting(worker) || (idle_too && is_idle(worker)))
            dismiss(worker);
}
