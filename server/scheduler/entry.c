/* One job's notes, progress, start and end. */
#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "scheduler/internal.h"
#include "support/clock.h"
#include "support/log.h"

static const double RECORD_PAUSE_SECONDS = 1;

static int compare_keys(const void *a, const void *b) {
    return memcmp(a, b, sizeof(CasimirKey));
}

const TaskNote *entry_find_note(const Entry *entry, const CasimirKey *id) {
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

void entry_post_progress(Entry *entry, double cores) {
    Progress *progress = &entry->progress;
    double seconds = (entry->plan->seconds_left - entry->stored_seconds) * entry_pace(entry);
    for (const RunningTask *task = entry->scheduler->running; task; task = task->next)
        if (task->entry == entry)
            seconds -= fmin(running_task_core_seconds(task),
                            0.9 * task->planned.seconds * entry_pace(entry));
    progress->done = entry->plan->nodes_done + entry->stored_count;
    progress->total =
        entry->plan->nodes_total > progress->done ? entry->plan->nodes_total : progress->done;
    progress->eta_seconds = cores > 0 ? ceil(10 * fmax(seconds, 0) / cores) / 10 : NAN;
    progress->waiting_workers = entry->scheduler->totals.workers.waiting;
    status_table_post(&entry->scheduler->statuses, &entry->row, progress);
}

/* A store that cannot take this will refuse the task's outcome too, which fails the job. */
static void record_start(void *context) {
    Entry *entry = context;
    CasimirError ignored;
    store_start_job(entry->scheduler->settings.store, entry->row.id, &ignored);
}

static void finish_start(void *context) {
    Entry *entry = context;
    entry->holds--;
    scheduler_advance(entry->scheduler);
}

void entry_start(Entry *entry) {
    if (entry->started || entry->scheduler->settings.deliver)
        return;
    entry->started = true;
    entry->holds++;
    log_event(NULL, NULL, "job id=%s status=running", entry->row.id);
    work_queue_add(&entry->scheduler->storage, &entry->starting, entry, record_start, finish_start);
}

void entry_end(Entry *entry, JobStatus status, const CasimirError *error) {
    if (entry->state != ENTRY_LIVE)
        return;
    entry->state = ENTRY_ENDING;
    entry->ending.status = status;
    entry->ending.nodes_done = entry->progress.done;
    entry->ending.nodes_total = entry->progress.total;
    if (error)
        entry->ending.error = *error;
    running_tasks_abandon(entry);
}

static void record_ending(void *context) {
    Entry *entry = context;
    const SchedulerSettings *settings = &entry->scheduler->settings;
    entry->record_error.status = CASIMIR_OK;
    if (!settings->deliver && !entry->row.withdrawn)
        store_end_job(settings->store, entry->row.id, &entry->ending, &entry->record_error);
    store_trim_cache(settings->store);
}

static void log_ending(const Entry *entry) {
    const JobEnding *ending = &entry->ending;
    if (!entry->row.withdrawn && !entry->progress.failure.status)
        log_event(ending->error.status ? "error" : NULL, ending->error.message,
                  "job id=%s status=%s", entry->row.id, JOB_STATUS_NAMES[ending->status]);
}

/* A result that cannot be stored is a failure. A failure that cannot be stored stays on the status
 * table until it can; if the process ends first, the job resumes at the next start. */
static void finish_recording(void *context) {
    Entry *entry = context;
    Scheduler *scheduler = entry->scheduler;
    entry->state = entry->record_error.status ? ENTRY_ENDING : ENTRY_GONE;
    if (entry->state == ENTRY_GONE) {
        log_ending(entry);
        if (scheduler->settings.deliver)
            scheduler->settings.deliver(scheduler->settings.context, &entry->ending);
    } else if (entry->ending.status == JOB_DONE) {
        entry->ending.status = JOB_FAILED;
        entry->ending.error = entry->record_error;
    } else {
        log_ending(entry);
        entry->progress.failure = entry->ending.error;
        status_table_post(&scheduler->statuses, &entry->row, &entry->progress);
        entry->record_at = clock_steady() + RECORD_PAUSE_SECONDS;
    }
    scheduler_advance(scheduler);
}

void entry_settle(Entry *entry) {
    if (entry->state != ENTRY_ENDING || entry->holds > 0 || clock_steady() < entry->record_at)
        return;
    entry->state = ENTRY_RECORDING;
    work_queue_add(&entry->scheduler->storage, &entry->recording, entry, record_ending,
                   finish_recording);
}

void entry_destroy(Entry *entry) {
    status_table_remove(&entry->scheduler->statuses, &entry->row);
    entry_drop_plan(entry);
    job_destroy(entry->job);
    tdestroy(entry->notes, free);
    free(entry->ending.result.data);
    free(entry);
}
