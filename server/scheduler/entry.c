/* One job's notes, progress, start and end. */
#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "scheduler/internal.h"
#include "support/clock.h"
#include "support/log.h"

/* The machine's pace counts as so many seconds of a job's own tasks, and a share of all its work up
 * to a limit. Its first tasks also pay for meshing, and say little about the finest level. */
static const double LEAST_PACE_WEIGHT = 0.1, PACE_WEIGHT_SHARE = 0.05, MOST_PACE_WEIGHT = 5;

static int compare_keys(const void *a, const void *b) {
    return memcmp(a, b, sizeof(CasimirKey));
}

TaskNote *entry_find_note(const Entry *entry, const CasimirKey *id) {
    TaskNote **found = tfind(id, &entry->notes, compare_keys);
    return found ? *found : NULL;
}

TaskNote *entry_note(Entry *entry, const CasimirKey *id) {
    TaskNote *note = calloc(1, sizeof *note), **slot = NULL;
    if (note) {
        note->id = *id;
        slot = tsearch(note, &entry->notes, compare_keys);
    }
    if (!slot || *slot != note)
        free(note);
    return slot ? *slot : NULL;
}

void entry_mark_stored(Entry *entry, size_t task) {
    entry->stale = true;
    if (entry->stored[task])
        return;
    entry->stored[task] = true;
    entry->stored_count++;
    entry->stored_seconds += entry->plan->tasks[task].seconds;
    while (entry->first_unstored < entry->plan->task_count && entry->stored[entry->first_unstored])
        entry->first_unstored++;
}

void entry_drop_plan(Entry *entry) {
    casimir_plan_destroy(entry->plan);
    free(entry->stored);
    entry->plan = NULL;
    entry->stored = NULL;
    entry->first_unstored = entry->stored_count = 0;
    entry->stored_seconds = 0;
}

double entry_pace(const Entry *entry) {
    double weight =
        fmin(LEAST_PACE_WEIGHT + PACE_WEIGHT_SHARE * entry->foreseen_seconds, MOST_PACE_WEIGHT);
    return (entry->used_seconds + weight * entry->first_pace) / (entry->predicted_seconds + weight);
}

static double seconds_left(const Entry *entry) {
    double seconds = (entry->plan->seconds_left - entry->stored_seconds) * entry_pace(entry);
    for (const RunningTask *task = entry->scheduler->running; task; task = task->next)
        if (task->entry == entry)
            seconds -= fmin(running_task_core_seconds(task),
                            0.9 * task->planned.seconds * entry_pace(entry));
    return fmax(seconds, 0);
}

void entry_post_progress(Entry *entry, double cores, double share) {
    Scheduler *scheduler = entry->scheduler;
    Progress *progress = &entry->progress;
    entry->cores = fmax(entry->cores, cores);
    progress->eta_seconds = NAN;
    if (entry->plan) {
        progress->done = entry->plan->nodes_done + entry->stored_count;
        progress->total =
            entry->plan->nodes_total > progress->done ? entry->plan->nodes_total : progress->done;
        if (cores > 0 && !scheduler->paused)
            progress->eta_seconds = ceil(10 * seconds_left(entry) / (cores * share)) / 10;
    }
    progress->waiting_workers = scheduler->totals.workers.waiting;
    progress->waiting_for_disk = scheduler->paused;
    status_table_post(&scheduler->statuses, &entry->row, progress);
}

static void record_start(void *context) {
    Entry *entry = context;
    entry->record_error.status = CASIMIR_OK;
    store_start_job(entry->scheduler->store, entry->row.id, &entry->record_error);
}

/* If the store refused, the job's next task tries again. */
static void finish_start(void *context) {
    Entry *entry = context;
    entry->started = !entry->record_error.status;
    if (entry->started)
        log_event(NULL, NULL, "job id=%s status=running", entry->row.id);
    entry->holds--;
    scheduler_advance(entry->scheduler);
}

void entry_start(Entry *entry) {
    if (entry->started || entry->scheduler->settings.deliver)
        return;
    entry->started = true;
    entry->holds++;
    work_queue_add(&entry->scheduler->storage, &entry->starting, entry, record_start, finish_start);
}

void entry_end(Entry *entry, JobStatus status, const CasimirError *error) {
    if (entry->state != ENTRY_LIVE)
        return;
    entry->state = ENTRY_ENDING;
    entry->ending.status = status;
    if (error)
        entry->ending.error = *error;
    running_tasks_abandon(entry);
}

static void record_ending(void *context) {
    Entry *entry = context;
    const SchedulerSettings *settings = &entry->scheduler->settings;
    entry->record_error.status = CASIMIR_OK;
    if (!settings->deliver && entry->row.withdrawal != JOB_IS_DELETED)
        store_end_job(entry->scheduler->store, entry->row.id, &entry->ending, &entry->record_error);
    store_trim_cache(entry->scheduler->store);
}

static void announce_ending(const Entry *entry) {
    const SchedulerSettings *settings = &entry->scheduler->settings;
    const JobEnding *ending = &entry->ending;
    if (!entry->row.withdrawal)
        log_event(ending->error.status ? "error" : NULL, ending->error.message,
                  "job id=%s status=%s", entry->row.id, JOB_STATUS_NAMES[ending->status]);
    if (settings->deliver)
        settings->deliver(settings->context, ending);
}

/* An ending that the disk refuses waits, and its job stays unfinished meanwhile; if the process
 * ends first, the job resumes at the next start. A result that can never be stored is a failure. */
static void finish_recording(void *context) {
    Entry *entry = context;
    Scheduler *scheduler = entry->scheduler;
    CasimirStatus status = entry->record_error.status;
    entry->state = status && entry->ending.status != JOB_CANCELLED ? ENTRY_ENDING : ENTRY_GONE;
    if (entry->state == ENTRY_GONE) {
        announce_ending(entry);
    } else if (status != CASIMIR_SYSTEM && entry->row.result.data) {
        entry->ending.status = JOB_FAILED;
        entry->ending.error = entry->record_error;
        status_table_post_result(&scheduler->statuses, &entry->row, (CasimirBytes){0});
    } else {
        entry->progress.waiting_for_disk = true;
        entry->progress.eta_seconds = NAN;
        status_table_post(&scheduler->statuses, &entry->row, &entry->progress);
        entry->record_at = clock_steady() + DISK_PAUSE_SECONDS;
    }
    scheduler_advance(scheduler);
}

/* A job that stops short keeps all that it knows, and the row's result may be older than that.
 * Plans whose ending is delivered make no provisional result at all. */
static bool needs_last_plan(const Entry *entry) {
    return entry->ending.status != JOB_DONE && !entry->had_last_plan &&
           entry->row.withdrawal != JOB_IS_DELETED && !entry->planning.error.status &&
           (entry->stale || entry->scheduler->settings.deliver);
}

void entry_settle(Entry *entry) {
    if (entry->state != ENTRY_ENDING || entry->holds > 0 || clock_steady() < entry->record_at)
        return;
    if (needs_last_plan(entry)) {
        entry->had_last_plan = true;
        planning_start(entry);
        return;
    }
    if (entry->row.withdrawal)
        entry->ending = (JobEnding){.status = JOB_CANCELLED};
    entry->ending.nodes_done = entry->progress.done;
    entry->ending.nodes_total = entry->progress.total;
    entry->ending.result = entry->row.result;
    entry->state = ENTRY_RECORDING;
    work_queue_add(&entry->scheduler->storage, &entry->recording, entry, record_ending,
                   finish_recording);
}

void entry_destroy(Entry *entry) {
    status_table_remove(&entry->scheduler->statuses, &entry->row);
    entry_drop_plan(entry);
    job_destroy(entry->job);
    tdestroy(entry->notes, free);
    free(entry);
}
