/* A store in memory that outlasts its studies, and the loop of a caller of casimir/task.h. */
#ifndef CASIMIR_TESTS_SHELF_H
#define CASIMIR_TESTS_SHELF_H

#include "trial.h"

enum { SHELF_ENTRIES = 2048 };

typedef struct Shelf {
    CasimirEntry entries[SHELF_ENTRIES]; /* the last of a key counts */
    size_t count;
    CasimirThreads threads;
    bool loses_subspaces, ends_with_study;
    bool hides_subspaces;       /* from the planner */
    CasimirBytes forced_start;  /* if it has data, every task gets it */
    CasimirBytes last_subspace; /* a view */
    CasimirResult *result;      /* of the last study */
} Shelf;

typedef struct Work {
    size_t tasks, matvecs, warm_starts, subspaces;
    double energy; /* of the first point */
    /* As predicted: for the tasks that were done; for all, by the first plan; and the most that the
     * time left rose from one plan to the next. */
    double seconds, foreseen_seconds, greatest_rise;
} Work;

/* Plans again after every task, and computes in a study of its own, as a worker does. */
Work shelf_finish(const Trial *trial, Shelf *shelf);
void shelf_clear(Shelf *shelf);

#endif
