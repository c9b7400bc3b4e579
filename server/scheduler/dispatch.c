/* Which task goes next, and on how many threads. */
#include <math.h>
#include <string.h>

#include "base/team.h"
#include "scheduler/internal.h"
#include "support/clock.h"

/* With every core in a task this long, a brief task of a young job gets one core more. */
static const double LONG_TASK_SECONDS = 2, YOUNG_JOB_SECONDS = 10;

/* A task of over the first share of the memory reserves at least the second. So two never run side
 * by side, where a small error in their predictions could exhaust the machine. */
static const double LARGE_TASK_SHARE = 0.4, LARGE_TASK_RESERVE = 0.51;

/* What the workers in use take. */
typedef struct Load {
    int cores;
    double memory_bytes;
    double seconds_left; /* until the last is free; infinite if one is long overdue */
    bool all_long;
} Load;

static Load measure_load(const Scheduler *scheduler) {
    Load load = {.all_long = true};
    for (const RunningTask *task = scheduler->running; task; task = task->next) {
        if (!task->worker)
            continue;
        double left = running_task_seconds_left(task), age = clock_steady() - task->launched_at;
        load.cores += task->threads;
        load.memory_bytes += task->planned.memory_bytes;
        load.seconds_left = fmax(load.seconds_left, left < -age / 2 ? INFINITY : left);
        load.all_long &= fmax(left, age) > LONG_TASK_SECONDS;
    }
    return load;
}

/* By any job: two that need the same task compute it once. */
static bool is_running(const Scheduler *scheduler, const CasimirKey *id) {
    for (const RunningTask *task = scheduler->running; task; task = task->next)
        if ((task->worker || task->state >= TASK_SAVING) &&
            memcmp(&task->planned.id, id, sizeof *id) == 0)
            return true;
    return false;
}

static bool has_running_tasks(const Entry *entry) {
    const RunningTask *task = entry->scheduler->running;
    while (task && task->entry != entry)
        task = task->next;
    return task != NULL;
}

static bool is_dispatchable(const Entry *entry) {
    return entry->state == ENTRY_LIVE && entry->plan && entry->in_window &&
           !entry->scheduler->paused;
}

/* Counts the tasks that could start, as far as the pool's size matters, and finds the first. */
static size_t count_ready(const Entry *entry, const CasimirTask **first) {
    size_t count = 0, most = (size_t)entry->scheduler->settings.pool.size;
    for (size_t i = entry->first_unstored;
         is_dispatchable(entry) && i < entry->plan->task_count && count < most; i++) {
        const CasimirTask *task = &entry->plan->tasks[i];
        if (!entry->stored[i] && !is_running(entry->scheduler, &task->id) && count++ == 0)
            *first = task;
    }
    return count;
}

static size_t count_all_ready(const Scheduler *scheduler) {
    size_t count = 0;
    const CasimirTask *first;
    for (const Entry *entry = scheduler->entries; entry; entry = entry->next)
        count += count_ready(entry, &first);
    return count;
}

/* A task on its last attempt runs alone, in case its neighbours' memory was what killed it. */
static double memory_to_reserve(const Entry *entry, const CasimirTask *task) {
    double limit = entry->scheduler->settings.pool.memory_bytes;
    const TaskNote *note = entry_find_note(entry, &task->id);
    if (note && note->losses == MAX_ATTEMPTS - 1)
        return limit;
    bool is_large = task->memory_bytes > LARGE_TASK_SHARE * limit;
    return fmin(fmax(task->memory_bytes, is_large * LARGE_TASK_RESERVE * limit), limit);
}

/* 0 if the task should wait. The free cores are shared among the tasks that can start now. One too
 * large for company would get no more later, so it waits for cores that are about to be free. */
static int choose_threads(const Entry *entry, const CasimirTask *task, double memory, Load load) {
    const PoolSettings *pool = &entry->scheduler->settings.pool;
    double seconds = task->seconds * entry_pace(entry), free_cores = pool->size - load.cores;
    double room = load.cores ? pool->memory_bytes - load.memory_bytes : pool->memory_bytes;
    if (memory > room)
        return 0;
    if (free_cores <= 0)
        return free_cores == 0 && load.all_long && seconds < LONG_TASK_SECONDS &&
               entry->used_seconds < YOUNG_JOB_SECONDS && !has_running_tasks(entry);
    double ready = (double)count_all_ready(entry->scheduler);
    if (2 * memory > pool->memory_bytes && load.cores &&
        load.seconds_left < seconds / free_cores - seconds / pool->size)
        return 0;
    double sharers = fmin(fmin(ready, free_cores), floor(room / fmax(memory, 1)));
    return (int)fmin(ceil(free_cores / sharers), team_size_limit());
}

/* False if later jobs must wait too: they would keep taking what this task is waiting for. */
static bool dispatch_entry(Entry *entry) {
    Scheduler *scheduler = entry->scheduler;
    const PoolSettings *pool = &scheduler->settings.pool;
    for (const CasimirTask *task; count_ready(entry, &task);) {
        double memory = memory_to_reserve(entry, task);
        Load load = measure_load(scheduler);
        int threads = pool->remote ? pool->slurm.cores : choose_threads(entry, task, memory, load);
        if (!threads)
            return load.cores >= pool->size;
        if (!running_task_launch(entry, task, threads, memory))
            return false;
        if (!pool->remote && 2 * memory > pool->memory_bytes)
            pool_forget(scheduler->pool, 0);
    }
    return true;
}

/* Whether more tasks may turn up before any that is running ends. */
static bool is_unsettled(const Scheduler *scheduler) {
    for (const RunningTask *task = scheduler->running; task; task = task->next)
        if (task->state != TASK_COMPUTING)
            return true;
    for (const Entry *entry = scheduler->entries; entry; entry = entry->next)
        if (entry->planning.under_way && !planning_is_slow(entry))
            return true;
    return false;
}

/* Cores that no task is waiting for join the running tasks, each the one with most time left. */
static void lend_idle_cores(Scheduler *scheduler) {
    if (scheduler->settings.pool.remote || !scheduler->running || is_unsettled(scheduler) ||
        count_all_ready(scheduler) > 0 || team_size_limit() == 1)
        return;
    for (int idle = scheduler->settings.pool.size - measure_load(scheduler).cores; idle > 0;
         idle--) {
        RunningTask *longest = scheduler->running;
        for (RunningTask *task = longest->next; task; task = task->next)
            if (running_task_seconds_left(task) > running_task_seconds_left(longest))
                longest = task;
        running_task_add_threads(longest, 1);
    }
}

void dispatch_tasks(Scheduler *scheduler) {
    for (Entry *entry = scheduler->entries; entry && dispatch_entry(entry);)
        entry = entry->next;
    lend_idle_cores(scheduler);
    scheduler->totals.reserved_bytes = measure_load(scheduler).memory_bytes;
    CasimirError error;
    if (pool_balance(scheduler->pool, count_all_ready(scheduler), &error))
        for (Entry *entry = scheduler->entries; entry; entry = entry->next)
            if (is_dispatchable(entry))
                entry_end(entry, JOB_FAILED, &error);
}
