/* Plans are made off the loop, while tasks of the last one go on being dispatched and stored. */
#include <math.h>

#include "base/memory.h"
#include "job/documents.h"
#include "job/pace.h"
#include "scheduler/internal.h"
#include "support/clock.h"

/* While the workers have enough to do, a plan only refreshes what users see. It then takes at most
 * this share of one core, and comes no more often than anyone would look. */
static const double PLANNING_SHARE = 0.05, REFRESH_SECONDS = 0.2;

static const double SLOW_PLAN_SECONDS = 1;

/* Nobody watches the time left of a job below this. */
static const double WATCHED_SECONDS = 1;

static size_t cached_nodes(const Entry *entry, const CasimirPlan *plan) {
    size_t computed = entry->computed;
    return plan->nodes_done > computed ? plan->nodes_done - computed : 0;
}

static CasimirStatus render(Entry *entry) {
    Planning *planning = &entry->planning;
    const ResultStat stats[] = {{"seconds", round(1e3 * (clock_steady() - entry->began_at)) / 1e3},
                                {"nodes_computed", (double)entry->computed},
                                {"nodes_cached", (double)cached_nodes(entry, planning->plan)},
                                {"subspaces_reused", (double)entry->reused},
                                {"matvecs", (double)entry->matvecs},
                                {"tasks_retried", (double)entry->retried},
                                {"cores", planning->cores},
                                {"core_seconds", round(1e3 * entry->used_seconds) / 1e3}};
    return result_json(entry->job, planning->plan->result, stats, sizeof stats / sizeof *stats,
                       &planning->result, &planning->error);
}

static void make_plan(void *context) {
    Entry *entry = context;
    const SchedulerSettings *settings = &entry->scheduler->settings;
    JobEnvironment environment =
        store_environment(entry->scheduler->store, settings->pool.memory_bytes);
    Planning *planning = &entry->planning;
    CasimirError *error = &planning->error;
    CasimirStudy *study;
    if (!entry->job &&
        store_load_job(entry->scheduler->store, entry->row.id, &environment, &entry->job, error))
        return;
    if (job_study(entry->job, &study, error) ||
        store_plan(entry->scheduler->store, study, entry->created_at, &planning->plan, error))
        return;
    planning->machine_pace = planning->plan->seconds_left > WATCHED_SECONDS ? machine_pace() : 1;
    if (planning->plan->task_count == 0 || planning->renders)
        render(entry);
}

/* Tasks that were saved while the plan was made may be listed still. One that the job had stored
 * before that has been lost to damage, and is computed again, but not for ever. */
static CasimirStatus adopt(Entry *entry, CasimirPlan *plan, CasimirError *error) {
    entry_drop_plan(entry);
    entry->plan = plan;
    entry->stored = array_create(plan->task_count, sizeof(bool));
    if (!entry->stored)
        return fail_no_memory(error);
    for (size_t i = 0; i < plan->task_count; i++) {
        TaskNote *note = entry_find_note(entry, &plan->tasks[i].id);
        if (note && note->saved_as > entry->planning.saves) {
            entry_mark_stored(entry, i);
        } else if (note && note->own) {
            note->own = false;
            if (++note->repeats == MAX_ATTEMPTS)
                return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                                    "A task's values went missing %d times after it was computed. "
                                    "Check the disk, that the workers run the same build of "
                                    "casimir, and that nothing else writes to the database.",
                                    MAX_ATTEMPTS);
        }
    }
    return CASIMIR_OK;
}

/* Once a job's cancellation is stored, its values may be evicted, and a later plan know less. */
static void post_result(Entry *entry) {
    const Planning *planning = &entry->planning;
    if (entry->state != ENTRY_LIVE && entry->row.result.data &&
        planning->plan->nodes_done < entry->result_nodes) {
        free(planning->result.data);
        return;
    }
    entry->result_nodes = planning->plan->nodes_done;
    entry->progress.done = planning->plan->nodes_done;
    entry->progress.total =
        planning->plan->task_count ? planning->plan->nodes_total : planning->plan->nodes_done;
    status_table_post_result(&entry->scheduler->statuses, &entry->row, planning->result);
    if (!entry->plan)
        status_table_post(&entry->scheduler->statuses, &entry->row, &entry->progress);
}

static void follow_plan(Entry *entry) {
    const SchedulerSettings *settings = &entry->scheduler->settings;
    const CasimirPlan *plan = entry->plan;
    if (plan->task_count == 0) {
        entry->scheduler->totals.nodes_cached += (double)cached_nodes(entry, plan);
        entry_end(entry, JOB_DONE, NULL);
        return;
    }
    if (!entry->was_planned && settings->announce)
        settings->announce(settings->context, entry->job, plan->seconds_left);
    if (!entry->was_planned)
        entry->first_pace = entry->planning.machine_pace;
    entry->was_planned = true;
    entry->foreseen_seconds = entry->predicted_seconds + plan->seconds_left;
    scheduler_rerank(entry->scheduler, entry);
}

static void finish_plan(void *context) {
    Entry *entry = context;
    Planning *planning = &entry->planning;
    planning->under_way = false;
    planning->seconds = clock_steady() - planning->began_at;
    entry->holds--;
    if (!planning->error.status)
        post_result(entry);
    if (entry->state != ENTRY_LIVE || planning->error.status)
        casimir_plan_destroy(planning->plan);
    else if (!adopt(entry, planning->plan, &planning->error))
        follow_plan(entry);
    if (planning->error.status)
        entry_end(entry, JOB_FAILED, &planning->error);
    scheduler_advance(entry->scheduler);
}

static bool is_due(const Entry *entry) {
    if (entry->planning.under_way || (entry->plan && !entry->stale))
        return false;
    size_t cores = (size_t)entry->scheduler->settings.pool.size;
    return !entry->plan || entry->plan->task_count - entry->stored_count < cores ||
           clock_steady() - entry->planning.began_at >=
               fmax(entry->planning.seconds / PLANNING_SHARE, REFRESH_SECONDS);
}

bool planning_is_slow(const Entry *entry) {
    return entry->planning.under_way &&
           clock_steady() - entry->planning.began_at > SLOW_PLAN_SECONDS;
}

void planning_start(Entry *entry) {
    Scheduler *scheduler = entry->scheduler;
    entry->planning = (Planning){.under_way = true,
                                 .saves = scheduler->saves,
                                 .began_at = clock_steady(),
                                 .cores = entry->cores,
                                 .renders = !scheduler->settings.deliver || entry->had_last_plan};
    if (!entry->started && entry->computed == 0 && !entry->plan)
        entry->began_at = entry->planning.began_at;
    entry->stale = false;
    entry->holds++;
    work_start_apart(&scheduler->planners, &entry->planning.item, entry, make_plan, finish_plan);
}

void planning_start_if_due(Entry *entry) {
    if (is_due(entry))
        planning_start(entry);
}
