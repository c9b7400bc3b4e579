/* A whole study in one process, with its store in memory. */
#include <search.h>
#include <string.h>

#include "base/memory.h"
#include "casimir/task.h"

/* A tree of CasimirEntry, each of which starts with its key. */
typedef void *Entries;

static int compare_keys(const void *a, const void *b) {
    return memcmp(a, b, sizeof(CasimirKey));
}

static bool find_entry(void *context, const CasimirKey *key, CasimirBytes *bytes) {
    CasimirEntry **found = tfind(key, (Entries *)context, compare_keys);
    if (found)
        *bytes = (*found)->bytes;
    return found != NULL;
}

static void destroy_entry(void *entry) {
    free(((CasimirEntry *)entry)->bytes.data);
    free(entry);
}

/* Takes the entry's bytes. */
static bool keep_entry(Entries *entries, CasimirEntry *entry) {
    CasimirEntry *copy = calloc(1, sizeof *copy);
    if (!copy)
        return false;
    copy->key = entry->key;
    CasimirEntry **slot = tsearch(copy, entries, compare_keys);
    if (!slot || *slot != copy)
        free(copy);
    if (!slot)
        return false;
    free((*slot)->bytes.data);
    (*slot)->bytes = entry->bytes;
    entry->bytes = (CasimirBytes){0};
    return true;
}

static CasimirStatus run_task(CasimirStudy *study, const CasimirTask *task, int threads,
                              Entries *entries, CasimirError *error) {
    CasimirBytes start = {0};
    for (size_t i = 0; i < task->start_count && !start.size; i++)
        find_entry(entries, &task->starts[i], &start);
    CasimirOutcome *outcome;
    if (casimir_study_compute(study, task->request, start, (CasimirThreads){.count = threads},
                              &outcome, error))
        return error->status;
    bool ok = outcome->subspace.bytes.size == 0 || keep_entry(entries, &outcome->subspace);
    for (size_t i = 0; ok && i < outcome->value_count; i++)
        ok = keep_entry(entries, &outcome->values[i]);
    casimir_outcome_destroy(outcome);
    return ok ? CASIMIR_OK : fail_no_memory(error);
}

CasimirStatus casimir_study_run(CasimirStudy *study, int threads, CasimirResult **result,
                                CasimirError *error) {
    Entries entries = NULL;
    CasimirStore store = {.context = &entries, .find_value = find_entry, .ends_with_study = true};
    CasimirStatus status = CASIMIR_OK;
    for (*result = NULL; !status && !*result;) {
        CasimirPlan *plan;
        status = casimir_study_plan(study, &store, &plan, error);
        for (size_t i = 0; !status && i < plan->task_count; i++)
            status = run_task(study, &plan->tasks[i], threads, &entries, error);
        if (!status && plan->task_count == 0) {
            *result = plan->result;
            plan->result = NULL;
        }
        casimir_plan_destroy(plan);
    }
    tdestroy(entries, destroy_entry);
    return status;
}
