/* Plans are made off the loop, while tasks of the last one go on being dispatched and stored. */
#include <math.h>

#include "base/memory.h"
#include "job/documents.h"
#include "scheduler/internal.h"
#include "support/clock.h"

/* While the workers have enough to do, a plan only refreshes what users see. It then takes at most
 * this share of one core, and comes no more often than anyone would look. */
static const double PLANNING_SHARE = 0.05, REFRESH_SECONDS = 0.2;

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
                                {"tasks_retried", (double)entry->retried}};
    return result_json(entry->job, planning->plan->result, stats, sizeof stats / sizeof *stats,
                       &planning->result, &planning->error);
}

static void make_plan(void *context) {
    Entry *entry = context;
    const SchedulerSettings *settings = &entry->scheduler->settings;
    Planning *planning = &entry->planning;
    CasimirError *error = &planning->error;
    CasimirStudy *study;
    if (!entry->job && store_load_job(settings->store, entry->row.id, settings->pool.memory_bytes,
                                      &entry->job, error))
        return;
    if (job_study(entry->job, &study, error) ||
        store_plan(settings->store, study, entry->created_at, &planning->plan, error))
        return;
    if (planning->plan->task_count == 0 || !settings->deliver)
        render(entry);
}

/* Tasks that were saved while the plan was made may be listed still. One that the job had stored
 * before it began would be computed for ever. */
static CasimirStatus adopt(Entry *entry, CasimirPlan *plan, CasimirError *error) {
    entry_drop_plan(entry);
    entry->plan = plan;
    entry->stored = array_create(plan->task_count, sizeof(bool));
    if (!entry->stored)
        return fail_no_memory(error);
    for (size_t i = 0; i < plan->task_count; i++) {
        const TaskNote *note = entry_find_note(entry, &plan->tasks[i].id);
        if (note && note->saved_as > entry->planning.saves)
            entry_mark_stored(entry, i);
        else if (note && note->own)
            return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                                "A task's values are missing after it was computed. Check that the "
                                "workers run the same build of casimir, and that nothing else "
                                "writes to the database.");
    }
    return CASIMIR_OK;
}

static void conclude(Entry *entry, CasimirBytes result) {
    entry->scheduler->totals.nodes_cached += (double)cached_nodes(entry, entry->plan);
    entry->progress.done = entry->progress.total = entry->plan->nodes_done;
    entry->ending.result = result;
    entry_end(entry, JOB_DONE, NULL);
}

static void finish_plan(void *context) {
    Entry *entry = context;
    Planning *planning = &entry->planning;
    planning->under_way = false;
    planning->seconds = clock_steady() - planning->began_at;
    entry->holds--;
    if (entry->state != ENTRY_LIVE || planning->error.status)
        casimir_plan_destroy(planning->plan);
    else
        adopt(entry, planning->plan, &planning->error);
    if (planning->error.status)
        entry_end(entry, JOB_FAILED, &planning->error);
    if (entry->state != ENTRY_LIVE)
        free(planning->result.data);
    else if (entry->plan->task_count == 0)
        conclude(entry, planning->result);
    else
        status_table_post_result(&entry->scheduler->statuses, &entry->row, planning->result);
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

void planning_start_if_due(Entry *entry) {
    if (!is_due(entry))
        return;
    Scheduler *scheduler = entry->scheduler;
    entry->planning =
        (Planning){.under_way = true, .saves = scheduler->saves, .began_at = clock_steady()};
    if (entry->began_at == 0)
        entry->began_at = entry->planning.began_at;
    entry->stale = false;
    entry->holds++;
    work_queue_add(&scheduler->planners, &entry->planning.item, entry, make_plan, finish_plan);
}
