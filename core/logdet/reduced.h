/* Xi within a subspace of each body's densities. */
#ifndef CASIMIR_LOGDET_REDUCED_H
#define CASIMIR_LOGDET_REDUCED_H

#include "logdet/solution.h"

typedef struct Reduced {
    /* For each body, the densities X, with X^T V~ X = S; and how many of them, which come first,
     * have S = 1. */
    const Matrix *densities;
    const size_t *positive_counts;
    size_t *firsts;    /* of each body's rows in the reduced K, and their total */
    double *signs;     /* the reduced S */
    HalfMatrix factor; /* of S + K */
    double xi, magnitude, least_pivot;
} Reduced;

/* Set the first two fields, and destroy the result whatever the outcome. Lists the solution's
 * eigenvalues.
 */
CasimirStatus reduced_solve(System *system, Reduced *reduced, Solution *solution,
                            CasimirError *error);

/* Fills in the solution's value and dimension, adds the factors' rounding to its error, and hands
 * on its modes. False if memory ran out. */
bool reduced_report(const System *system, const Reduced *reduced, Solution *solution);

void reduced_destroy(Reduced *reduced);

/* The `dense` method: the subspace is everything. */
CasimirStatus dense_solve(System *system, Solution *solution, CasimirError *error);

#endif
