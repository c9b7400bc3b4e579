#include "study/task_list.h"

#include <string.h>

#include "base/digest.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "study/request.h"
#include "study/value.h"

/* One value that the plan has looked for in the store. */
struct Lookup {
    size_t band, share, rank, node;
    int level;
    NodeSet set;
    double k;
    /* A recycled node waits until the one before it is stored. */
    enum { LOOKUP_STORED, LOOKUP_READY, LOOKUP_WAITING } state;
};

Series task_list_fetch(TaskList *tasks, const Band *band, size_t rank, int level, NodeSet set,
                       NodeMask mask) {
    const CasimirStudy *study = tasks->study;
    size_t length = value_length(study), share = rank / band->levels[level].cost.share;
    Series series = {level, set, length, array_create(set.count * length, sizeof(double)), NULL};
    if (!array_reserve(&tasks->lookups, &tasks->capacity, tasks->count + set.count,
                       sizeof(Lookup)) ||
        !series.values)
        tasks->failed = true;
    CasimirKey series_key = value_series_key(study, band, &band->levels[level], set);
    bool complete = !tasks->failed;
    size_t count_before = tasks->count;
    for (size_t j = 0; !tasks->failed && j < set.count; j++) {
        if (!node_mask_has(mask, j))
            continue;
        Lookup lookup = {(size_t)(band - study->bands),         share,        rank, j, level, set,
                         nodes_wavenumber(study, band, set, j), LOOKUP_STORED};
        CasimirKey key = value_key(study, &series_key, band->points[rank], j, lookup.k);
        CasimirBytes found;
        if (tasks->store->find_value(tasks->store->context, &key, &found) &&
            found.size == length * sizeof(double)) {
            memcpy(series.values + j * length, found.data, found.size);
        } else {
            lookup.state =
                complete || !study->settings.solver.recycle ? LOOKUP_READY : LOOKUP_WAITING;
            complete = false;
        }
        tasks->lookups[tasks->count++] = lookup;
    }
    if (set.kind != NODES_FIT)
        tasks->asked[level] = max_size(tasks->asked[level], tasks->count - count_before);
    if (!complete) {
        free(series.values);
        series.values = NULL;
    }
    return series;
}

static int order(double a, double b) {
    return (a > b) - (a < b);
}

/* The highest of the planner's nodes take longest, and go first so that the cores finish together.
 */
static double place_in_level(const Lookup *lookup) {
    return lookup->set.kind == NODES_CHEBYSHEV || lookup->set.kind == NODES_KRIGING ? -lookup->k
                                                                                    : lookup->k;
}

/* Coarse levels first, for an early curve; then by share, so that each can use the subspaces of
 * those before. */
static int compare_tasks(const Lookup *a, const Lookup *b, bool chained) {
    const double left[] = {a->level,          (double)a->band,      (double)a->share,
                           place_in_level(a), (double)a->set.count, (double)a->node};
    const double right[] = {b->level,          (double)b->band,      (double)b->share,
                            place_in_level(b), (double)b->set.count, (double)b->node};
    int found = 0;
    for (int i = 0; !found && i < (chained ? 6 : 4); i++)
        found = order(left[i], right[i]);
    return found;
}

static int compare_lookups(const void *left, const void *right, void *chained) {
    const Lookup *a = left, *b = right;
    int found = compare_tasks(a, b, *(bool *)chained);
    return found ? found : order((double)a->rank, (double)b->rank);
}

/* The method `dense` leaves no subspace, but may use one that another study has left. */
static bool list_starts(const TaskList *tasks, const Lookup *lookup, const CasimirKey *series,
                        CasimirTask *task) {
    const CasimirStudy *study = tasks->study;
    const Level *level = &study->bands[lookup->band].levels[lookup->level];
    const Request *request = task->request.data;
    task->starts = array_create(1, sizeof(CasimirKey));
    if (!task->starts)
        return false;
    if (study->settings.solver.recycle && lookup->node > 0)
        task->starts[task->start_count++] =
            chain_key(study, series, request->points, request->point_count);
    else if (request->keeps_subspace ||
             (study_has_subspaces(study) && !tasks->store->ends_with_study &&
              level->method == CASIMIR_METHOD_DENSE))
        task->starts[task->start_count++] = subspace_key(level, lookup->k);
    return true;
}

/* Within one study, only a band's other shares have the same own blocks. */
static bool keeps_subspace(const TaskList *tasks, const Band *band, int level) {
    const Level *made = &band->levels[level];
    return study_has_subspaces(tasks->study) && made->method == CASIMIR_METHOD_KRYLOV &&
           (!tasks->store->ends_with_study || band->count > made->cost.share);
}

/* Bases serve no gap narrower than their task's. So a task that some wide gaps alone ask for also
 * takes the gap before them, where that costs less than a later job would pay for the own blocks.
 */
static bool takes_neighbour(const TaskList *tasks, const Lookup *first, const CasimirKey *series) {
    const Band *band = &tasks->study->bands[first->band];
    Cost cost = band->levels[first->level].cost;
    if (first->rank % cost.share == 0 || first->state != LOOKUP_READY ||
        tasks->store->ends_with_study || cost.pose_seconds > cost.own_seconds)
        return false;
    CasimirKey key =
        value_key(tasks->study, series, band->points[first->rank - 1], first->node, first->k);
    CasimirBytes found;
    return !tasks->store->find_value(tasks->store->context, &key, &found);
}

static void add_point(const CasimirStudy *study, const CasimirKey *series, const Lookup *lookup,
                      size_t rank, Request *request, Digest *id) {
    size_t point = study->bands[lookup->band].points[rank];
    CasimirKey key = value_key(study, series, point, lookup->node, lookup->k);
    request->points[request->point_count++] = point;
    digest_add(id, &key, sizeof key);
}

/* One task for the ready lookups of a group. */
static bool make_task(const TaskList *tasks, const Lookup *lookups, size_t count,
                      CasimirTask *task) {
    const CasimirStudy *study = tasks->study;
    const Band *band = &study->bands[lookups->band];
    Request *request = calloc(1, request_size(count + 1));
    if (!request)
        return false;
    *request = (Request){.band = lookups->band,
                         .level = (uint64_t)lookups->level,
                         .node_kind = lookups->set.kind,
                         .node_count = lookups->set.count,
                         .node = lookups->node,
                         .cutoff = lookups->set.cutoff,
                         .keeps_subspace = keeps_subspace(tasks, band, lookups->level),
                         .span_slot = band->span_slot,
                         .borrowed = band->borrowed};
    CasimirKey series = value_series_key(study, band, &band->levels[lookups->level], lookups->set);
    Digest id = digest_begin();
    if (request->keeps_subspace && takes_neighbour(tasks, lookups, &series))
        add_point(study, &series, lookups, lookups->rank - 1, request, &id);
    for (size_t i = 0; i < count; i++)
        if (lookups[i].state == LOOKUP_READY && (i == 0 || lookups[i].rank != lookups[i - 1].rank))
            add_point(study, &series, lookups, lookups[i].rank, request, &id);
    Cost cost = band->levels[lookups->level].cost;
    *task = (CasimirTask){.id = digest_finish(id),
                          .request = {request, request_size(request->point_count)},
                          .memory_bytes = cost.memory_bytes,
                          .seconds =
                              cost.own_seconds + (double)request->point_count * cost.pose_seconds};
    return list_starts(tasks, lookups, &series, task);
}

bool task_list_write_tasks(TaskList *tasks, CasimirPlan *plan) {
    const CasimirStudy *study = tasks->study;
    bool chained = study->settings.solver.recycle;
    size_t capacity = 0;
    if (tasks->failed)
        return false;
    qsort_r(tasks->lookups, tasks->count, sizeof(Lookup), compare_lookups, &chained);
    for (size_t first = 0, end = 0; first < tasks->count; first = end) {
        const Lookup *group = &tasks->lookups[first];
        size_t states[3] = {0}, missing = 0;
        for (; end < tasks->count && compare_tasks(group, &tasks->lookups[end], chained) == 0;
             end++) {
            const Lookup *lookup = &tasks->lookups[end];
            states[lookup->state]++;
            missing +=
                lookup->state != LOOKUP_STORED && (end == first || lookup->rank != lookup[-1].rank);
        }
        plan->nodes_total++;
        plan->nodes_done += states[LOOKUP_STORED] == end - first;
        if (missing > 0) {
            Cost cost = study->bands[group->band].levels[group->level].cost;
            plan->seconds_left += cost.own_seconds + (double)missing * cost.pose_seconds;
        }
        if (states[LOOKUP_READY] == 0)
            continue;
        if (!array_reserve(&plan->tasks, &capacity, plan->task_count + 1, sizeof(CasimirTask)))
            return false;
        plan->tasks[plan->task_count] = (CasimirTask){0};
        if (!make_task(tasks, group, end - first, &plan->tasks[plan->task_count++]))
            return false;
    }
    return true;
}

void casimir_plan_destroy(CasimirPlan *plan) {
    if (!plan)
        return;
    for (size_t i = 0; i < plan->task_count; i++) {
        free(plan->tasks[i].request.data);
        free(plan->tasks[i].starts);
    }
    free(plan->tasks);
    casimir_result_destroy(plan->result);
    free(plan);
}
