/* The `hierarchical` method: C, K and the factor of S + K as H-matrices. Its cost grows nearly
 * linearly with the unknowns, whatever the rank of the coupling. */
#ifndef CASIMIR_LOGDET_HIERARCHICAL_H
#define CASIMIR_LOGDET_HIERARCHICAL_H

#include "linalg/hmatrix/add_leaves.h"
#include "logdet/solution.h"

/* Where the couplings come from, in place of the system's blocks. */
typedef struct CouplingSource {
    const DofCluster *clusters; /* the root of each body's, all in one frame */
    /* It multiplies the sink's relative truncation by the one that it expects to need. */
    bool (*add_to)(void *context, size_t coupling, LeafSink sink);
    void *context;
} CouplingSource;

/* The own blocks must have hierarchical factors. It tightens its truncations until their measured
 * relative error in Xi is below `accuracy`. If no later pose needs the own blocks' matrices, it
 * may free them once their factors are measured. */
CasimirStatus hierarchical_solve(System *system, const CouplingSource *source, double accuracy,
                                 bool is_last_pose, Solution *solution, CasimirError *error);

#endif
