#include "study/task_list.h"

#include <string.h>

#include "base/digest.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "study/request.h"
#include "study/value.h"

/* Bases from wavenumbers more than about 16 times apart are no better than a cold start. */
enum { START_STEPS = 8 };

struct Need {
    size_t band, share, rank, node;
    int level;
    NodeSet set;
    double k;
    /* A recycled node waits until the one before it is stored. */
    enum { NEED_STORED, NEED_READY, NEED_WAITING } state;
};

Series task_list_fetch(TaskList *tasks, const Band *band, size_t rank, int level, NodeSet set) {
    const CasimirStudy *study = tasks->study;
    size_t length = value_length(study), share = rank / band->levels[level].cost.share;
    Series series = {level, set, length, array_create(set.count * length, sizeof(double))};
    if (!array_reserve(&tasks->needs, &tasks->capacity, tasks->count + set.count, sizeof(Need)) ||
        !series.values)
        tasks->failed = true;
    CasimirKey series_key = value_series_key(study, band, &band->levels[level], set);
    bool complete = !tasks->failed;
    for (size_t j = 0; !tasks->failed && j < set.count; j++) {
        Need need = {(size_t)(band - study->bands),         share,      rank, j, level, set,
                     nodes_wavenumber(study, band, set, j), NEED_STORED};
        CasimirKey key = value_key(study, &series_key, band->points[rank], j, need.k);
        CasimirBytes found;
        if (tasks->store->find_value(tasks->store->context, &key, &found) &&
            found.size == length * sizeof(double)) {
            memcpy(series.values + j * length, found.data, found.size);
        } else {
            need.state = complete || !study->settings.solver.recycle ? NEED_READY : NEED_WAITING;
            complete = false;
        }
        tasks->needs[tasks->count++] = need;
    }
    if (!complete) {
        free(series.values);
        series.values = NULL;
    }
    return series;
}

static int order(double a, double b) {
    return (a > b) - (a < b);
}

/* The highest Chebyshev nodes take longest, and go first so that the cores finish together. */
static double place_in_level(const Need *need) {
    return need->set.kind == NODES_CHEBYSHEV ? -need->k : need->k;
}

/* Coarse levels first, for an early curve; then by wavenumber, so that each can start the next. */
static int compare_tasks(const Need *a, const Need *b, bool chained) {
    const double left[] = {a->level,          (double)a->band,      (double)a->share,
                           place_in_level(a), (double)a->set.count, (double)a->node};
    const double right[] = {b->level,          (double)b->band,      (double)b->share,
                            place_in_level(b), (double)b->set.count, (double)b->node};
    int found = 0;
    for (int i = 0; !found && i < (chained ? 6 : 4); i++)
        found = order(left[i], right[i]);
    return found;
}

static int compare_needs(const void *left, const void *right, void *chained) {
    const Need *a = left, *b = right;
    int found = compare_tasks(a, b, *(bool *)chained);
    return found ? found : order((double)a->rank, (double)b->rank);
}

static bool list_starts(const CasimirStudy *study, const Need *need, const CasimirKey *series,
                        CasimirTask *task) {
    const Request *request = task->request.data;
    task->starts = array_create(2 * START_STEPS + 1, sizeof(CasimirKey));
    if (!task->starts)
        return false;
    if (study->settings.solver.recycle && need->node > 0)
        task->starts[task->start_count++] =
            chain_key(study, series, request->points, request->point_count);
    if (study->settings.solver.method != CASIMIR_METHOD_AUTO || study->settings.real_wavenumbers)
        return true;
    for (int i = 0, own = subspace_step(study, need->k); i <= 2 * START_STEPS; i++) {
        int step = i % 2 ? own + (i + 1) / 2 : own - i / 2;
        if (step >= 0)
            task->starts[task->start_count++] =
                subspace_key(&study->bands[need->band].levels[need->level], step);
    }
    return true;
}

/* One task for the ready needs of a group. */
static bool make_task(const CasimirStudy *study, const Need *needs, size_t count,
                      CasimirTask *task) {
    const Band *band = &study->bands[needs->band];
    Request *request = calloc(1, request_size(count));
    if (!request)
        return false;
    *request = (Request){needs->band,
                         (uint64_t)needs->level,
                         needs->set.kind,
                         needs->set.count,
                         needs->node,
                         needs->set.cutoff,
                         0};
    CasimirKey series = value_series_key(study, band, &band->levels[needs->level], needs->set);
    Digest id = digest_begin();
    for (size_t i = 0; i < count; i++) {
        if (needs[i].state != NEED_READY || (i > 0 && needs[i].rank == needs[i - 1].rank))
            continue;
        size_t point = request->points[request->point_count++] = band->points[needs[i].rank];
        CasimirKey key = value_key(study, &series, point, needs->node, needs->k);
        digest_add(&id, &key, sizeof key);
    }
    Cost cost = band->levels[needs->level].cost;
    *task = (CasimirTask){.id = digest_finish(id),
                          .request = {request, request_size(request->point_count)},
                          .memory_bytes = cost.memory_bytes,
                          .seconds =
                              cost.own_seconds + (double)request->point_count * cost.pose_seconds};
    return list_starts(study, needs, &series, task);
}

bool task_list_write_tasks(TaskList *tasks, CasimirPlan *plan) {
    const CasimirStudy *study = tasks->study;
    bool chained = study->settings.solver.recycle;
    size_t capacity = 0;
    if (tasks->failed)
        return false;
    qsort_r(tasks->needs, tasks->count, sizeof(Need), compare_needs, &chained);
    for (size_t first = 0, end = 0; first < tasks->count; first = end) {
        const Need *group = &tasks->needs[first];
        size_t states[3] = {0};
        for (; end < tasks->count && compare_tasks(group, &tasks->needs[end], chained) == 0; end++)
            states[tasks->needs[end].state]++;
        plan->nodes_total++;
        plan->nodes_done += states[NEED_STORED] == end - first;
        if (states[NEED_STORED] < end - first) {
            Cost cost = study->bands[group->band].levels[group->level].cost;
            plan->seconds_left +=
                cost.own_seconds + (double)(end - first - states[NEED_STORED]) * cost.pose_seconds;
        }
        if (states[NEED_READY] == 0)
            continue;
        if (!array_reserve(&plan->tasks, &capacity, plan->task_count + 1, sizeof(CasimirTask)))
            return false;
        plan->tasks[plan->task_count] = (CasimirTask){0};
        if (!make_task(study, group, end - first, &plan->tasks[plan->task_count++]))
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
