#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "scheduler/internal.h"

/* Together, libuv's four threads. Storage has one, so that a task's start is read after the
 * outcomes before it are written. */
enum { PLANNER_THREADS = 3, STORAGE_THREADS = 1 };
enum { BUSY_TICK_MILLISECONDS = 50, IDLE_TICK_MILLISECONDS = 500, SPARE_WINDOW = 6 };

static const double FIRST_TURN_SECONDS = 0.5;

size_t scheduler_window(const Scheduler *scheduler) {
    return (size_t)scheduler->settings.pool.size + SPARE_WINDOW;
}

static bool goes_before(const Entry *a, const Entry *b) {
    return a->rank != b->rank ? a->rank < b->rank : a->serial < b->serial;
}

/* The entry must not go before any that lie ahead of *link. */
static void insert(Entry **link, Entry *entry) {
    while (*link && goes_before(*link, entry))
        link = &(*link)->next;
    entry->next = *link;
    *link = entry;
}

/* A job falls behind each time that its use of the cores doubles. So a short job overtakes long
 * ones with no need for an estimate, and equals take turns that grow longer. */
void scheduler_rerank(Scheduler *scheduler, Entry *entry) {
    int rank = (int)log2(1 + entry->used_seconds / FIRST_TURN_SECONDS);
    if (rank == entry->rank)
        return;
    Entry **link = &scheduler->entries;
    while (*link != entry)
        link = &(*link)->next;
    *link = entry->next;
    entry->rank = rank;
    insert(link, entry);
}

static void admit_arrivals(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->inbox_mutex);
    Entry *arrivals = scheduler->inbox;
    scheduler->inbox = NULL;
    pthread_mutex_unlock(&scheduler->inbox_mutex);
    while (arrivals) {
        Entry *entry = arrivals;
        arrivals = entry->next;
        insert(&scheduler->entries, entry);
        if (entry->job && !scheduler->stopping)
            pool_prime(scheduler->pool, (Assignment){entry->serial, entry->job});
    }
}

static void remove_ended(Scheduler *scheduler) {
    for (Entry **link = &scheduler->entries; *link;) {
        Entry *entry = *link;
        if (entry->row.withdrawn)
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

/* Only jobs near the front stay in memory, so a long queue costs little. */
static void plan_or_unload(Scheduler *scheduler) {
    size_t room = scheduler_window(scheduler);
    for (Entry *entry = scheduler->entries; entry; entry = entry->next) {
        if (entry->state != ENTRY_LIVE)
            continue;
        if (room > 0 || (entry->plan && entry->stale)) {
            planning_start_if_due(entry);
        } else if (entry->holds == 0 && entry->job) {
            entry_drop_plan(entry);
            job_destroy(entry->job);
            entry->job = NULL;
        }
        room -= room > 0;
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
        if (entry->state == ENTRY_LIVE && entry->plan)
            entry_post_progress(entry, cores / (double)sharers);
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
    remove_ended(scheduler);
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
    wake_with(scheduler, entry);
    return CASIMIR_OK;
}

void scheduler_withdraw(Scheduler *scheduler, const char *id) {
    status_table_withdraw(&scheduler->statuses, id);
    wake_with(scheduler, NULL);
}

StatusTable *scheduler_statuses(Scheduler *scheduler) {
    return &scheduler->statuses;
}
