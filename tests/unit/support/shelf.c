#include "shelf.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static bool find(void *context, const CasimirKey *key, CasimirBytes *bytes) {
    const Shelf *shelf = context;
    for (size_t i = shelf->count; i-- > 0;)
        if (memcmp(key, &shelf->entries[i].key, sizeof *key) == 0) {
            *bytes = shelf->entries[i].bytes;
            return true;
        }
    return false;
}

static bool has_subspace(void *context, const CasimirKey *key) {
    return !((const Shelf *)context)->hides_subspaces && find(context, key, &(CasimirBytes){0});
}

static void keep(Shelf *shelf, CasimirEntry *entry) {
    assert_true(shelf->count < SHELF_ENTRIES);
    shelf->entries[shelf->count++] = *entry;
    entry->bytes.data = NULL;
}

void shelf_clear(Shelf *shelf) {
    casimir_result_destroy(shelf->result);
    shelf->result = NULL;
    while (shelf->count > 0)
        free(shelf->entries[--shelf->count].bytes.data);
}

static void do_task(CasimirStudy *worker, const CasimirTask *task, Shelf *shelf, Work *work) {
    CasimirBytes start = shelf->forced_start;
    CasimirOutcome *outcome;
    CasimirError error;
    for (size_t i = 0; i < task->start_count && !start.data; i++)
        find(shelf, &task->starts[i], &start);
    assert_ok(casimir_study_compute(worker, task->request, start, shelf->threads, &outcome, &error),
              &error);
    for (size_t i = 0; i < outcome->value_count; i++)
        keep(shelf, &outcome->values[i]);
    work->subspaces += outcome->subspace.bytes.size > 0;
    if (outcome->subspace.bytes.size && !shelf->loses_subspaces) {
        shelf->last_subspace = outcome->subspace.bytes;
        keep(shelf, &outcome->subspace);
    }
    work->tasks++;
    work->seconds += task->seconds;
    work->matvecs += outcome->matvecs;
    work->warm_starts += outcome->used_start;
    casimir_outcome_destroy(outcome);
}

Work shelf_finish(const Trial *trial, Shelf *shelf) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *studies[2];
    CasimirError error;
    Work work = {0};
    CasimirStore store = {.context = shelf,
                          .find_value = find,
                          .ends_with_study = shelf->ends_with_study,
                          .has_subspace = has_subspace};
    for (int i = 0; i < 2; i++)
        assert_ok(casimir_study_create(scene, &trial->settings, &studies[i], &error), &error);
    double seconds_left = INFINITY;
    for (bool finished = false; !finished;) {
        CasimirPlan *plan;
        assert_ok(casimir_study_plan(studies[0], &store, &plan, &error), &error);
        finished = plan->task_count == 0;
        assert_int_equal(plan->nodes_done == plan->nodes_total, finished);
        if (work.tasks == 0)
            work.foreseen_seconds = plan->seconds_left;
        work.greatest_rise = fmax(work.greatest_rise, plan->seconds_left - seconds_left);
        seconds_left = plan->seconds_left;
        work.energy = plan->result->points->energy;
        if (finished)
            assert_false(plan->result->points->provisional);
        else
            do_task(studies[1], plan->tasks, shelf, &work);
        casimir_result_destroy(shelf->result);
        shelf->result = plan->result;
        plan->result = NULL;
        casimir_plan_destroy(plan);
    }
    casimir_study_destroy(studies[0]);
    casimir_study_destroy(studies[1]);
    casimir_scene_destroy(scene);
    return work;
}
