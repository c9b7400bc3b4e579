/* A task's way: its start is read from the store, a worker computes it, its outcome is stored. */
#include <string.h>

#include "base/memory.h"
#include "scheduler/internal.h"
#include "support/clock.h"
#include "support/log.h"

static void release(Flight *flight) {
    Flight **link = &flight->entry->scheduler->flights;
    while (*link != flight)
        link = &(*link)->next;
    *link = flight->next;
    flight->entry->holds--;
    free(flight->task.request.data);
    free(flight->task.starts);
    free(flight->order.data);
    free(flight->reply.body.data);
    free(flight->outcome.values);
    free(flight);
}

static void fail_job_for_memory(Entry *entry) {
    CasimirError error;
    fail_no_memory(&error);
    entry_end(entry, JOB_FAILED, &error);
}

static void write_order(void *context) {
    Flight *flight = context;
    CasimirEntry start = store_find_start(flight->entry->scheduler->settings.store, &flight->task);
    flight->start = start.key;
    protocol_write_task(&flight->order,
                        (TaskOrder){flight->task.request, start.bytes, flight->threads});
    free(start.bytes.data);
}

static void send_order(void *context) {
    Flight *flight = context;
    Scheduler *scheduler = flight->entry->scheduler;
    flight->state = FLIGHT_COMPUTING;
    if (flight->worker) {
        worker_send(flight->worker, &flight->order);
    } else {
        release(flight);
        scheduler_advance(scheduler);
    }
}

static void *duplicate(const void *data, size_t size) {
    void *copy = array_create(size, 1);
    return copy && size ? memcpy(copy, data, size) : copy;
}

bool flight_launch(Entry *entry, const CasimirTask *task, int threads, double memory_bytes) {
    Scheduler *scheduler = entry->scheduler;
    Flight *flight = malloc(sizeof *flight);
    if (!flight) {
        fail_job_for_memory(entry);
        return false;
    }
    *flight = (Flight){scheduler->flights, entry, .task = *task, .threads = threads,
                       .launched_at = clock_steady()};
    flight->task.memory_bytes = memory_bytes;
    flight->task.request.data = duplicate(task->request.data, task->request.size);
    flight->task.starts = duplicate(task->starts, task->start_count * sizeof(CasimirKey));
    scheduler->flights = flight;
    entry->holds++;
    if (flight->task.request.data && flight->task.starts)
        flight->worker =
            pool_acquire(scheduler->pool, (Assignment){entry->serial, entry->job}, flight);
    else
        fail_job_for_memory(entry);
    if (!flight->worker) {
        release(flight);
        return false;
    }
    entry_start(entry);
    lane_add(&scheduler->storage, &flight->errand, flight, write_order, send_order);
    return true;
}

void flight_add_threads(Flight *flight, int added) {
    Text frame = {0};
    flight->threads += added;
    flight->lent_seconds += added * (clock_steady() - flight->launched_at);
    protocol_write_threads(&frame, flight->threads);
    worker_send(flight->worker, &frame);
}

double flight_core_seconds(const Flight *flight) {
    return (clock_steady() - flight->launched_at) * flight->threads - flight->lent_seconds;
}

double flight_seconds_left(const Flight *flight) {
    return (flight->task.seconds * entry_pace(flight->entry) - flight_core_seconds(flight)) /
           flight->threads;
}

/* A flight that is still loading is released when its errand ends. */
static void ground(Flight *flight) {
    flight->worker = NULL;
    if (flight->state == FLIGHT_COMPUTING)
        release(flight);
}

void flights_abandon(Entry *entry) {
    for (Flight *flight = entry->scheduler->flights, *next; flight; flight = next) {
        next = flight->next;
        if (flight->entry == entry && flight->worker) {
            worker_abandon(flight->worker);
            ground(flight);
        }
    }
}

void flight_lost(void *holder, const char *reason) {
    Flight *flight = holder;
    Entry *entry = flight->entry;
    TaskNote *note = entry_note(entry, &flight->task.id);
    entry->scheduler->totals.tasks_lost++;
    ground(flight);
    if (!note) {
        fail_job_for_memory(entry);
    } else if (++note->losses < MAX_ATTEMPTS) {
        entry->retried++;
        log_event("reason", reason, "task job=%s losses=%d", entry->notice.id, note->losses);
    } else {
        CasimirError error;
        casimir_fail(&error, CASIMIR_SYSTEM, NULL,
                     "One task lost its worker %d times. The last time, %s. What was computed "
                     "before is cached, so the job can be submitted again.",
                     MAX_ATTEMPTS, reason);
        entry_end(entry, JOB_FAILED, &error);
    }
}

static void save_outcome(void *context) {
    Flight *flight = context;
    const Entry *entry = flight->entry;
    store_save_outcome(entry->scheduler->settings.store, &flight->outcome, &flight->start,
                       entry->created_at, &flight->error);
}

/* Tells a job that a task is stored, whoever computed it. */
static void announce(Entry *entry, const Flight *flight) {
    const CasimirKey *id = &flight->task.id;
    if (entry == flight->entry || entry->planning.under_way) {
        TaskNote *note = entry_note(entry, id);
        if (!note) {
            fail_job_for_memory(entry);
            return;
        }
        note->landing = entry->scheduler->landings;
        note->own |= entry == flight->entry;
        entry->stale |= note->own;
    }
    for (size_t i = entry->first_unstored; entry->plan && i < entry->plan->task_count; i++) {
        if (memcmp(&entry->plan->tasks[i].id, id, sizeof *id) == 0) {
            entry_mark_stored(entry, i);
            break;
        }
    }
}

static void land(void *context) {
    Flight *flight = context;
    Scheduler *scheduler = flight->entry->scheduler;
    scheduler->landings++;
    if (flight->error.status)
        entry_end(flight->entry, JOB_FAILED, &flight->error);
    else
        for (Entry *entry = scheduler->entries; entry; entry = entry->next)
            if (entry->state == ENTRY_LIVE)
                announce(entry, flight);
    release(flight);
    scheduler_advance(scheduler);
}

/* Before the outcome is stored, so that no plan takes it for a cached one. */
static void count_work(const Flight *flight) {
    Entry *entry = flight->entry;
    Totals *totals = &entry->scheduler->totals;
    double seconds = flight_core_seconds(flight);
    entry->computed++;
    entry->reused += flight->outcome.used_start;
    entry->matvecs += flight->outcome.matvecs;
    entry->used_seconds += seconds;
    entry->predicted_seconds += flight->task.seconds;
    totals->tasks_computed++;
    totals->subspaces_reused += flight->outcome.used_start;
    totals->matvecs += (double)flight->outcome.matvecs;
    totals->core_seconds += seconds;
    scheduler_rerank(entry->scheduler, entry);
}

void flight_replied(void *holder, Frame frame) {
    Flight *flight = holder;
    Entry *entry = flight->entry;
    CasimirError error;
    flight->reply = frame;
    flight->worker = NULL;
    if (flight->state == FLIGHT_COMPUTING && frame.type == FRAME_OUTCOME &&
        protocol_read_outcome(frame.body, &flight->outcome)) {
        flight->state = FLIGHT_SAVING;
        count_work(flight);
        lane_add(&entry->scheduler->storage, &flight->errand, flight, save_outcome, land);
    } else if (frame.type != FRAME_FAILURE || !protocol_read_failure(frame.body, &error)) {
        flight_lost(flight, "its reply could not be read");
    } else if (error.status == CASIMIR_NO_MEMORY) {
        flight_lost(flight, "it ran out of memory; use a looser tolerance or a coarser mesh");
    } else {
        ground(flight);
        entry_end(entry, JOB_FAILED, &error);
    }
}
