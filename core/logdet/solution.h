/* What every method gives for one pose at one wavenumber. */
#ifndef CASIMIR_LOGDET_SOLUTION_H
#define CASIMIR_LOGDET_SOLUTION_H

#include "logdet/system.h"

typedef struct Solution {
    double xi;              /* or the spectral shift */
    double error;           /* of the solver, absolute; NaN if it has no estimate */
    double subspace_change; /* under the paper's methods, the relative change that a smaller one
                               makes */
    double resonance_gain;  /* at a real wavenumber */
    double magnitude;   /* the size that Xi has without cancellation; or at a real wavenumber |Xi| /
                           pi */
    double uncancelled; /* as in FactorError; only `hierarchical` sets it */
    size_t dimension;
    /* Set these to ask for more. Eigenvalues past the subspace's are 1. */
    size_t eigenvalue_count;
    double *eigenvalues;
    /* Takes, for each coupling, the W with d Xi = the sum of W_ij dC_ij over the whole of C: that
     * block of inv(V). False if memory ran out. */
    bool (*use_weights)(void *context, size_t coupling, const HMatrix *weights);
    void *context;
} Solution;

/* Lists 1 + mu for the eigenvalues mu of S K, given in ascending order, the largest |mu| first. */
void solution_list_eigenvalues(Solution *solution, const double *ascending, size_t count);

/* Densities X of each body, and a symmetric matrix M. */
typedef struct Modes {
    const Matrix *densities;
    const size_t *firsts; /* the row of M for each body's first density */
    Matrix middle;
} Modes;

/* Hands on the weights X M X^T. False if memory ran out. */
bool solution_use_modes(const Solution *solution, const System *system, const Modes *modes);

/* Sets Xi and its magnitude from the logarithm of each pivot of S + K. */
void solution_sum_terms(Solution *solution, const System *system, const double *terms);

#endif
