/* How far one sweep point has come, and how far it must go. */
#ifndef CASIMIR_STUDY_REFINE_H
#define CASIMIR_STUDY_REFINE_H

#include "study/limit.h"
#include "study/outputs.h"

typedef struct PointState {
    Series best;     /* with no values until there is a first result */
    Output *outputs; /* of the best series; the caller's array */
    bool finished;
    Limit limit;         /* that stopped the mesh short of the tolerance */
    bool has_last_level; /* only nodes are still added */
} PointState;

typedef struct BandNodes {
    NodeSet first;     /* on which levels are compared */
    NodeMask heaviest; /* those of them that a new level starts with */
} BandNodes;

/* Reads what is stored for the point, and enters in the task list what it needs next. The caller
 * frees state->best.values whatever the outcome. */
CasimirStatus refine_point(TaskList *tasks, Band *band, size_t rank, const OutputsJob *job,
                           BandNodes nodes, PointState *state, CasimirError *error);

#endif
