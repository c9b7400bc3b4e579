/* Xi at one pose, by the method of the prepared level, to the accuracy that its outputs need. */
#ifndef CASIMIR_STUDY_SOLVER_H
#define CASIMIR_STUDY_SOLVER_H

#include "operator/interaction.h"
#include "operator/own_operator.h"
#include "study/subspace.h"

typedef struct Solver {
    const NodeJob *job;
    const Problem *problem;
    Subspace *subspace;
    size_t index; /* of the pose in the request */
    /* With stored bases the own blocks are not yet made. This makes them, once. */
    CasimirStatus (*make_own_blocks)(void *context, CasimirError *error);
    void *context;
} Solver;

/* What that method needs of a shape's own block, if it needs a factor. */
Factoring solver_factoring(const CasimirStudy *study, size_t shape);

/* Whether the interaction must be streamed. */
bool solver_streams(const Solver *solver);

CasimirStatus solver_find_xi(const Solver *solver, Interaction *interaction, Solution *solution,
                             CasimirError *error);

#endif
