/* A study as tasks that other processes can compute and a store can keep.
 *
 * The planner is a pure function from the study and the stored values to the next tasks or the
 * result. Call it, compute its tasks, store their outcomes, and call it again, as often as you
 * like: after every task for provisional results, or after a restart. Requests, values and
 * subspaces are opaque bytes. A key covers all that its value depends on, the version of the
 * numerics included, so one store can serve all studies. */
#ifndef CASIMIR_TASK_H
#define CASIMIR_TASK_H

#include "casimir/study.h"

/* What the planner may read. It must not lose the values of an unfinished study. Subspaces may be
 * lost at any time: that costs work, and changes no result beyond its tolerance. */
typedef struct CasimirStore {
    void *context;
    /* Lends the value until the next call; false if there is none. */
    bool (*find_value)(void *context, const CasimirKey *key, CasimirBytes *value);
    /* Set it if no other study will use the store. Tasks then give only the subspaces that this one
     * can use itself. */
    bool ends_with_study;
    /* If not NULL, a study whose gaps lie between those of an earlier one may take that one's
     * meshes and wavenumbers, where its subspaces are still stored. */
    bool (*has_subspace)(void *context, const CasimirKey *key);
} CasimirStore;

/* One mesh level at one wavenumber, for some of the sweep's points. */
typedef struct CasimirTask {
    CasimirKey id; /* the same in every plan that lists this task */
    CasimirBytes request;
    double memory_bytes; /* predicted peak */
    double seconds;      /* predicted, on one thread */
    size_t start_count;
    CasimirKey
        *starts; /* subspaces that can spare it work, best first: pass the first that is stored */
} CasimirTask;

typedef struct CasimirPlan {
    size_t task_count;     /* 0 once the result is final */
    CasimirTask *tasks;    /* independent of each other, most urgent first */
    size_t nodes_done;     /* tasks' worth of stored values in use, however they got there */
    size_t nodes_total;    /* with the listed tasks, and those foreseen */
    double seconds_left;   /* predicted for the listed and foreseen tasks, on one thread */
    CasimirResult *result; /* never NULL; to keep it, take it and leave NULL */
} CasimirPlan;

typedef struct CasimirEntry {
    CasimirKey key;
    CasimirBytes bytes;
} CasimirEntry;

/* Store the values and the subspace together or not at all. */
typedef struct CasimirOutcome {
    size_t value_count;
    CasimirEntry *values;
    CasimirEntry subspace; /* none if its size is 0; replaces one of the same key */
    size_t matvecs;
    bool used_start;
} CasimirOutcome;

CasimirStatus casimir_study_plan(CasimirStudy *study, const CasimirStore *store, CasimirPlan **plan,
                                 CasimirError *error);
void casimir_plan_destroy(CasimirPlan *plan);

/* The threads that a task may use. Its values do not depend on their number. */
typedef struct CasimirThreads {
    int count;
    /* If not NULL, asked often during the task, on the caller's thread. A greater answer adds
     * threads, so that cores which fall idle can join in; a smaller one is ignored. */
    int (*recount)(void *context);
    void *context;
} CasimirThreads;

/* As casimir_study_create, but good only for computing the tasks that another study planned. It
 * saves time by leaving the checks of meshes, and the warnings, to that one. */
CasimirStatus casimir_study_create_for_tasks(const CasimirScene *scene,
                                             const CasimirSettings *settings, CasimirStudy **study,
                                             CasimirError *error);

/* Computes a task that a study of the same scene and settings planned, in any process. start is
 * empty if none of the task's starts was stored. Keep the study for its next task: it holds on to
 * what does not depend on the wavenumber. */
CasimirStatus casimir_study_compute(CasimirStudy *study, CasimirBytes request, CasimirBytes start,
                                    CasimirThreads threads, CasimirOutcome **outcome,
                                    CasimirError *error);
void casimir_outcome_destroy(CasimirOutcome *outcome);

#endif
