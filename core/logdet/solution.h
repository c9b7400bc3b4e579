/* What every method gives for one pose at one wavenumber. */
#ifndef CASIMIR_LOGDET_SOLUTION_H
#define CASIMIR_LOGDET_SOLUTION_H

#include "logdet/system.h"

/* Densities X of each body and a symmetric matrix W such that d Xi = trace(W X^T dC X). */
typedef struct Modes {
    const Matrix *densities;
    const size_t *firsts; /* the row of W for each body's first density */
    Matrix weights;
} Modes;

typedef struct Solution {
    double xi;              /* or the spectral shift */
    double error;           /* of the solver, absolute; NaN if it has no estimate */
    double subspace_change; /* under the paper's methods, the relative change that a smaller one
                               makes */
    double resonance_gain;  /* at a real wavenumber */
    double magnitude; /* the size that Xi has without cancellation; or at a real wavenumber |Xi| /
                         pi */
    size_t dimension;
    /* Set these to ask for more. Eigenvalues past the subspace's are 1. */
    size_t eigenvalue_count;
    double *eigenvalues;
    bool (*use_modes)(void *context, const Modes *modes); /* false if memory ran out */
    void *context;
} Solution;

/* Lists 1 + mu for the eigenvalues mu of S K, given in ascending order, the largest |mu| first. */
void solution_list_eigenvalues(Solution *solution, const double *ascending, size_t count);

#endif
