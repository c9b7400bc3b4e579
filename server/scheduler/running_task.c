/* A task's way: its start is read from the store, a worker computes it, its outcome is stored. */
#include <string.h>

#include "base/memory.h"
#include "scheduler/internal.h"
#include "support/clock.h"
#include "support/log.h"

static const double ONE_EVENT_SECONDS = 30;

static void release(RunningTask *task) {
    RunningTask **link = &task->entry->scheduler->running;
    while (*link != task)
        link = &(*link)->next;
    *link = task->next;
    task->entry->holds--;
    free(task->planned.request.data);
    free(task->planned.starts);
    free(task->order.data);
    free(task->reply.body.data);
    free(task->outcome.values);
    free(task);
}

static void fail_job_for_memory(Entry *entry) {
    CasimirError error;
    fail_no_memory(&error);
    entry_end(entry, JOB_FAILED, &error);
}

static void write_order(void *context) {
    RunningTask *task = context;
    const SchedulerSettings *settings = &task->entry->scheduler->settings;
    CasimirEntry start = store_find_start(task->entry->scheduler->store, &task->planned);
    task->start = start.key;
    protocol_write_task(&task->order,
                        (TaskOrder){task->planned.request, start.bytes, task->threads,
                                    pool_progress_seconds(&settings->pool),
                                    pool_step_seconds(&settings->pool, task->planned.seconds)});
    free(start.bytes.data);
}

static void send_order(void *context) {
    RunningTask *task = context;
    Scheduler *scheduler = task->entry->scheduler;
    task->state = TASK_COMPUTING;
    if (task->worker) {
        worker_send_task(task->worker, &task->order);
    } else {
        release(task);
        scheduler_advance(scheduler);
    }
}

static void *duplicate(const void *data, size_t size) {
    void *copy = array_create(size, 1);
    return copy && size ? memcpy(copy, data, size) : copy;
}

bool running_task_launch(Entry *entry, const CasimirTask *planned, int threads,
                         double memory_bytes) {
    Scheduler *scheduler = entry->scheduler;
    RunningTask *task = malloc(sizeof *task);
    if (!task) {
        fail_job_for_memory(entry);
        return false;
    }
    *task = (RunningTask){scheduler->running, entry, .planned = *planned, .threads = threads,
                          .launched_at = clock_steady()};
    task->planned.memory_bytes = memory_bytes;
    task->planned.request.data = duplicate(planned->request.data, planned->request.size);
    task->planned.starts = duplicate(planned->starts, planned->start_count * sizeof(CasimirKey));
    scheduler->running = task;
    entry->holds++;
    if (task->planned.request.data && task->planned.starts)
        task->worker = pool_acquire(scheduler->pool, (Assignment){entry->serial, entry->job}, task);
    else
        fail_job_for_memory(entry);
    if (!task->worker) {
        release(task);
        return false;
    }
    entry_start(entry);
    work_queue_add(&scheduler->storage, &task->item, task, write_order, send_order);
    return true;
}

void running_task_add_threads(RunningTask *task, int added) {
    Text frame = {0};
    task->threads += added;
    task->lent_seconds += added * (clock_steady() - task->launched_at);
    protocol_write_threads(&frame, task->threads);
    worker_send(task->worker, &frame);
}

double running_task_core_seconds(const RunningTask *task) {
    return (clock_steady() - task->launched_at) * task->threads - task->lent_seconds;
}

double running_task_seconds_left(const RunningTask *task) {
    return (task->planned.seconds * entry_pace(task->entry) - running_task_core_seconds(task)) /
           task->threads;
}

/* A running task that is still loading is released when its work item ends. */
static void detach_worker(RunningTask *task) {
    task->worker = NULL;
    if (task->state == TASK_COMPUTING)
        release(task);
}

void running_tasks_abandon(Entry *entry) {
    for (RunningTask *task = entry->scheduler->running, *next; task; task = next) {
        next = task->next;
        if (task->entry == entry && task->worker) {
            worker_abandon(task->worker);
            detach_worker(task);
        } else if (task->entry == entry && task->state == TASK_AWAITING_DISK) {
            release(task);
        }
    }
}

/* One event, such as a scancel of all workers, ends them one after another, and the task may be
 * handed down the line. Such a worker was there at the last loss, and ends before long. */
static bool is_new_event(const TaskNote *note, const WorkerLoss *loss) {
    return loss->started_at >= note->lost_at || loss->worked_seconds > ONE_EVENT_SECONDS;
}

void running_task_lost(void *holder, const WorkerLoss *loss) {
    RunningTask *task = holder;
    Entry *entry = task->entry;
    TaskNote *note = entry_note(entry, &task->planned.id);
    entry->scheduler->totals.tasks_lost++;
    detach_worker(task);
    if (!note) {
        fail_job_for_memory(entry);
        return;
    }
    if (is_new_event(note, loss)) {
        note->losses++;
        note->lost_at = clock_steady();
    }
    if (note->losses < MAX_ATTEMPTS) {
        entry->retried++;
        log_event("reason", loss->reason, "task job=%s losses=%d", entry->row.id, note->losses);
    } else {
        CasimirError error;
        casimir_fail(&error, CASIMIR_SYSTEM, NULL,
                     "One task lost its worker %d times. The last time, %s. What was computed "
                     "before is cached, so the job can be submitted again.",
                     MAX_ATTEMPTS, loss->reason);
        entry_end(entry, JOB_FAILED, &error);
    }
}

/* The worker lives on, so this is the task's own doing. */
static void count_as_lost(RunningTask *task, const char *reason) {
    running_task_lost(task, &(WorkerLoss){reason, .started_at = clock_steady()});
}

static void save_outcome(void *context) {
    RunningTask *task = context;
    const Entry *entry = task->entry;
    store_save_outcome(entry->scheduler->store, &task->outcome, &task->start, entry->created_at,
                       &task->error);
}

/* Tells a job that a task is stored, whoever computed it. */
static void announce(Entry *entry, const RunningTask *task) {
    const CasimirKey *id = &task->planned.id;
    if (entry == task->entry || entry->planning.under_way) {
        TaskNote *note = entry_note(entry, id);
        if (!note) {
            fail_job_for_memory(entry);
            return;
        }
        note->saved_as = entry->scheduler->saves;
        note->own |= entry == task->entry;
    }
    for (size_t i = entry->first_unstored; entry->plan && i < entry->plan->task_count; i++) {
        if (memcmp(&entry->plan->tasks[i].id, id, sizeof *id) == 0) {
            entry_mark_stored(entry, i);
            break;
        }
    }
}

static void finish_saving(void *context) {
    RunningTask *task = context;
    Entry *owner = task->entry;
    Scheduler *scheduler = owner->scheduler;
    if (task->error.status == CASIMIR_SYSTEM && owner->state == ENTRY_LIVE &&
        !scheduler->stopping) {
        task->state = TASK_AWAITING_DISK;
        task->save_at = clock_steady() + DISK_PAUSE_SECONDS;
    } else if (task->error.status) {
        entry_end(owner, JOB_FAILED, &task->error);
        release(task);
    } else {
        scheduler->saves++;
        owner->stale = true;
        for (Entry *entry = scheduler->entries; entry; entry = entry->next)
            if (entry->state == ENTRY_LIVE)
                announce(entry, task);
        release(task);
    }
    scheduler_advance(scheduler);
}

static void start_saving(RunningTask *task) {
    task->state = TASK_SAVING;
    task->error.status = CASIMIR_OK;
    work_queue_add(&task->entry->scheduler->storage, &task->item, task, save_outcome,
                   finish_saving);
}

bool running_tasks_retry_saving(Scheduler *scheduler) {
    bool any = false;
    for (RunningTask *task = scheduler->running; task; task = task->next) {
        any |= task->save_at > 0;
        if (task->state == TASK_AWAITING_DISK && clock_steady() >= task->save_at)
            start_saving(task);
    }
    return any;
}

/* Before the outcome is stored, so that no plan takes it for a cached one. */
static void count_work(const RunningTask *task) {
    Entry *entry = task->entry;
    Totals *totals = &entry->scheduler->totals;
    double seconds = running_task_core_seconds(task);
    entry->computed++;
    entry->reused += task->outcome.used_start;
    entry->matvecs += task->outcome.matvecs;
    entry->used_seconds = entry->used_seconds + seconds; /* an atomic += would need libatomic */
    entry->predicted_seconds += task->planned.seconds;
    totals->tasks_computed++;
    totals->subspaces_reused += task->outcome.used_start;
    totals->matvecs += (double)task->outcome.matvecs;
    totals->core_seconds += seconds;
    scheduler_rerank(entry->scheduler, entry);
}

void running_task_replied(void *holder, Frame frame) {
    RunningTask *task = holder;
    Entry *entry = task->entry;
    CasimirError error;
    task->reply = frame;
    task->worker = NULL;
    if (task->state == TASK_COMPUTING && frame.type == FRAME_OUTCOME &&
        protocol_read_outcome(frame.body, &task->outcome)) {
        count_work(task);
        start_saving(task);
    } else if (frame.type != FRAME_FAILURE || !protocol_read_failure(frame.body, &error)) {
        count_as_lost(task, "its reply could not be read");
    } else if (error.status == CASIMIR_NO_MEMORY) {
        count_as_lost(task, "it ran out of memory; use a looser tolerance or a coarser mesh");
    } else {
        detach_worker(task);
        entry_end(entry, JOB_FAILED, &error);
    }
}
