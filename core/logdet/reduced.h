/* Xi within a subspace of each body's densities. */
#ifndef CASIMIR_LOGDET_REDUCED_H
#define CASIMIR_LOGDET_REDUCED_H

#include "logdet/solution.h"

typedef struct Reduced {
    const Matrix *densities; /* for each body, orthonormal under its own block */
    size_t *firsts;          /* of each body's rows in the reduced K, and their total */
    HalfMatrix factor;       /* of I + K */
    double xi, least_pivot;
} Reduced;

/* Set `densities`, and destroy the result whatever the outcome. Lists the solution's eigenvalues.
 */
CasimirStatus reduced_solve(System *system, Reduced *reduced, Solution *solution,
                            CasimirError *error);

/* Fills in the solution's value, dimension and slopes. False if memory ran out. */
bool reduced_report(const System *system, const Reduced *reduced, Solution *solution);

void reduced_destroy(Reduced *reduced);

/* The `dense` method: the subspace is everything. */
CasimirStatus dense_solve(System *system, Solution *solution, CasimirError *error);

#endif
