/* The paper's methods: Arnoldi and the inverse-free Krylov method, with or without recycling. */
#ifndef CASIMIR_LOGDET_PROJECTION_H
#define CASIMIR_LOGDET_PROJECTION_H

#include "logdet/solution.h"

typedef struct ProjectionSettings {
    bool inverse_free; /* then the bodies' own blocks must not be factored */
    size_t dimension;
    double threshold, shift;
} ProjectionSettings;

/* What one pose hands from a node to the next. */
typedef struct Recycled {
    Matrix vectors; /* owned; with no columns, the node builds a Krylov space */
    double subspace_change;
} Recycled;

/* recycled is NULL, or is used and then replaced. */
CasimirStatus projection_solve(System *system, const ProjectionSettings *settings,
                               Recycled *recycled, Solution *solution, CasimirError *error);

#endif
