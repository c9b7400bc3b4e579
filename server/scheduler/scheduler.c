#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "scheduler/internal.h"

/* Together, libuv's four threads. Storage has one, so that a task's start is read after the
 * outcomes before it are written. Plans use the others only when they can get none of their own. */
enum { PLANNER_THREADS = 3, STORAGE_THREADS = 1 };
enum { BUSY_TICK_MILLISECONDS = 50, IDLE_TICK_MILLISECONDS = 500 };

/* Jobs kept in memory beyond one for each core; and resumed jobs read at a time, to be ranked. */
enum { SPARE_WINDOW = 6, MAX_FIRST_PLANS = 8 };

static const double FIRST_TURN_SECONDS = 0.5;

static bool goes_before(const Entry *a, const Entry *b) {
    return a->rank != b->rank ? a->rank < b->rank : a->serial < b->serial;
}

static void insert(Scheduler *scheduler, Entry *entry) {
    Entry **link = &scheduler->entries;
    while (*link && goes_before(*link, entry))
        link = &(*link)->next;
    entry->next = *link;
    *link = entry;
}

static int doublings(double seconds) {
    return (int)log2(1 + fmin(fmax(seconds, 0), 1e15) / FIRST_TURN_SECONDS);
}

/* A job falls one rank behind for each doubling of its predicted time, so a short job overtakes any
 * number of long ones; and one for each doubling of the time that it has used, so equals take turns
 * that grow longer, and a wrong prediction does not last. */
void scheduler_rerank(Scheduler *scheduler, Entry *entry) {
    int rank = doublings(entry->foreseen_seconds) + doublings(entry->used_seconds);
    if (rank == entry->rank)
        return;
    Entry **link = &scheduler->entries;
    while (*link != entry)
        link = &(*link)->next;
    *link = entry->next;
    entry->rank = rank;
    insert(scheduler, entry);
}

static void admit_arrivals(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->inbox_mutex);
    Entry *arrivals = scheduler->inbox;
    scheduler->inbox = NULL;
    pthread_mutex_unlock(&scheduler->inbox_mutex);
    while (arrivals) {
        Entry *entry = arrivals;
        arrivals = entry->next;
        insert(scheduler, entry);
        if (entry->job && !scheduler->stopping)
            pool_prime(scheduler->pool, (Assignment){entry->serial, entry->job});
    }
}

static void remove_ended(Scheduler *scheduler) {
    for (Entry **link = &scheduler->entries; *link;) {
        Entry *entry = *link;
        if (entry->row.withdrawal)
            entry_end(entry, JOB_CANCELLED, NULL);
        entry_settle(entry);
        if (entry->state != ENTRY_GONE) {
            link = &entry->next;
            continue;
        }
        *link = entry->next;
        pool_forget(scheduler->pool, entry->serial);
        if (!scheduler->entries)
            pool_give_back(scheduler->pool, entry->ending.status != JOB_DONE);
        entry_destroy(entry);
    }
}

static void unload(Entry *entry) {
    entry_drop_plan(entry);
    job_destroy(entry->job);
    entry->job = NULL;
    if (entry->progress.done == 0)
        status_table_post_result(&entry->scheduler->statuses, &entry->row, (CasimirBytes){0});
}

/* Every job is planned once, which ranks it. After that only those near the front stay in memory,
 * so a long queue costs little. */
static void plan_or_unload(Scheduler *scheduler) {
    size_t room = (size_t)scheduler->settings.pool.size + SPARE_WINDOW, first_plans = 0;
    for (Entry *entry = scheduler->entries; entry; entry = entry->next) {
        if (entry->state != ENTRY_LIVE)
            continue;
        if (!entry->was_planned) {
            if (!entry->planning.under_way && (entry->job || first_plans < MAX_FIRST_PLANS))
                planning_start(entry);
            first_plans += entry->planning.under_way;
            continue;
        }
        entry->in_window = room > 0;
        if (entry->in_window || (entry->plan && entry->stale))
            planning_start_if_due(entry);
        else if (entry->holds == 0 && entry->job)
            unload(entry);
        room -= entry->in_window && !planning_is_slow(entry);
    }
}

static void post_progress(Scheduler *scheduler) {
    const PoolSettings *pool = &scheduler->settings.pool;
    PoolCensus census = pool_census(scheduler->pool);
    double cores =
        pool->remote ? (double)(census.busy + census.idle) * pool->slurm.cores : pool->size;
    scheduler->totals.workers = census;
    status_table_post_totals(&scheduler->statuses, &scheduler->totals);
    size_t sharers = 0;
    for (const Entry *entry = scheduler->entries; entry; entry = entry->next)
        sharers += entry->state == ENTRY_LIVE;
    for (Entry *entry = scheduler->entries; entry; entry = entry->next)
        if (entry->state == ENTRY_LIVE &&
            (entry->plan || entry->progress.waiting_for_disk != scheduler->paused))
            entry_post_progress(entry, cores, 1 / (double)sharers);
}

static void on_tick(uv_timer_t *tick) {
    scheduler_advance(tick->data);
}

static void on_wake(uv_async_t *wake) {
    scheduler_advance(wake->data);
}

static void on_pool_change(void *scheduler) {
    scheduler_advance(scheduler);
}

void scheduler_advance(Scheduler *scheduler) {
    if (scheduler->stopping)
        return;
    admit_arrivals(scheduler);
    pool_end_stalled(scheduler->pool);
    remove_ended(scheduler);
    scheduler->paused = running_tasks_retry_saving(scheduler);
    plan_or_unload(scheduler);
    dispatch_tasks(scheduler);
    post_progress(scheduler);
    uv_timer_start(&scheduler->tick, on_tick,
                   scheduler->entries ? BUSY_TICK_MILLISECONDS : IDLE_TICK_MILLISECONDS, 0);
}

CasimirStatus scheduler_create(uv_loop_t *loop, const SchedulerSettings *settings,
                               Scheduler **created, CasimirError *error) {
    Scheduler *scheduler = calloc(1, sizeof *scheduler);
    *created = NULL;
    if (!scheduler || uv_async_init(loop, &scheduler->wake, on_wake) != 0) {
        free(scheduler);
        return fail_no_memory(error);
    }
    *created = scheduler;
    scheduler->settings = *settings;
    scheduler->planners = (WorkQueue){.loop = loop, .free_threads = PLANNER_THREADS};
    scheduler->storage = (WorkQueue){.loop = loop, .free_threads = STORAGE_THREADS};
    status_table_init(&scheduler->statuses);
    pthread_mutex_init(&scheduler->inbox_mutex, NULL);
    uv_timer_init(loop, &scheduler->tick);
    scheduler->wake.data = scheduler->tick.data = scheduler;
    return pool_create(
        loop, &settings->pool,
        (PoolEvents){scheduler, running_task_replied, running_task_lost, on_pool_change},
        &scheduler->pool, error);
}

void scheduler_set_store(Scheduler *scheduler, Store *store) {
    scheduler->store = store;
}

void scheduler_stop(Scheduler *scheduler) {
    if (!scheduler || scheduler->stopping)
        return;
    pthread_mutex_lock(&scheduler->inbox_mutex);
    scheduler->stopping = true;
    pthread_mutex_unlock(&scheduler->inbox_mutex);
    for (Entry *entry = scheduler->entries; entry; entry = entry->next)
        running_tasks_abandon(entry);
    if (scheduler->pool)
        pool_stop(scheduler->pool);
    status_table_close(&scheduler->statuses);
    uv_close((uv_handle_t *)&scheduler->wake, NULL);
    uv_close((uv_handle_t *)&scheduler->tick, NULL);
}

void scheduler_destroy(Scheduler *scheduler) {
    if (!scheduler)
        return;
    admit_arrivals(scheduler);
    while (scheduler->entries) {
        Entry *entry = scheduler->entries;
        scheduler->entries = entry->next;
        entry_destroy(entry);
    }
    pool_destroy(scheduler->pool);
    status_table_release(&scheduler->statuses);
    pthread_mutex_destroy(&scheduler->inbox_mutex);
    free(scheduler);
}

/* arrival may be NULL. */
static void wake_with(Scheduler *scheduler, Entry *arrival) {
    pthread_mutex_lock(&scheduler->inbox_mutex);
    if (arrival) {
        arrival->serial = ++scheduler->serials;
        arrival->next = scheduler->inbox;
        scheduler->inbox = arrival;
    }
    if (!scheduler->stopping)
        uv_async_send(&scheduler->wake);
    pthread_mutex_unlock(&scheduler->inbox_mutex);
}

CasimirStatus scheduler_submit(Scheduler *scheduler, const JobRecord *record, Job *job,
                               CasimirError *error) {
    Entry *entry = calloc(1, sizeof *entry);
    if (entry)
        snprintf(entry->row.id, JOB_ID_SIZE, "%s", record->id);
    if (!entry || !status_table_add(&scheduler->statuses, &entry->row)) {
        free(entry);
        job_destroy(job);
        return fail_no_memory(error);
    }
    entry->scheduler = scheduler;
    entry->created_at = record->created_at;
    entry->job = job;
    entry->stale = record->status == JOB_RUNNING;
    entry->progress.eta_seconds = NAN;
    entry->cores = scheduler->settings.pool.remote ? 0 : scheduler->settings.pool.size;
    wake_with(scheduler, entry);
    return CASIMIR_OK;
}

void scheduler_withdraw(Scheduler *scheduler, const char *id, Withdrawal withdrawal) {
    status_table_withdraw(&scheduler->statuses, id, withdrawal);
    wake_with(scheduler, NULL);
}

StatusTable *scheduler_statuses(Scheduler *scheduler) {
    return &scheduler->statuses;
}
