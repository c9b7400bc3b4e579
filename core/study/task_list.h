/* The values that one plan has asked the store for, and the tasks for those it did not have. */
#ifndef CASIMIR_STUDY_TASK_LIST_H
#define CASIMIR_STUDY_TASK_LIST_H

#include "casimir/task.h"
#include "study/nodes.h"

/* The values of one point at one level, on a set of nodes. */
typedef struct Series {
    int level;
    NodeSet set;
    size_t length;  /* of one value */
    double *values; /* owned; NULL if some are missing */
    /* NULL, or an error for each entry, where some were lifted from a coarser level. They lie in
     * the same allocation. */
    const double *doubts;
} Series;

/* A bit for each of the first nodes of a set. With all bits it stands for every node. */
typedef uint32_t NodeMask;
enum { MASKED_NODES = 32 };
#define ALL_NODES UINT32_MAX

static inline bool node_mask_has(NodeMask mask, size_t node) {
    return mask == ALL_NODES || (node < MASKED_NODES && mask >> node & 1);
}

static inline const double *series_value(const Series *series, size_t node) {
    return series->values + node * series->length;
}

typedef struct Lookup Lookup;

typedef struct TaskList {
    const CasimirStudy *study;
    const CasimirStore *store;
    Lookup *lookups;
    size_t count, capacity;
    size_t asked[MAX_LEVELS]; /* the most nodes of one fetch, since the caller last cleared it */
    bool failed;              /* memory ran out */
} TaskList;

/* rank is the point's place in its band. The level must be made. Nodes outside the mask stay zero.
 */
Series task_list_fetch(TaskList *tasks, const Band *band, size_t rank, int level, NodeSet set,
                       NodeMask mask);

/* Gives the plan its tasks and counts. False if memory ran out. */
bool task_list_write_tasks(TaskList *tasks, CasimirPlan *plan);

#endif
