/* What every method gives for one pose at one wavenumber. */
#ifndef CASIMIR_LOGDET_SOLUTION_H
#define CASIMIR_LOGDET_SOLUTION_H

#include "logdet/system.h"

/* The derivatives of Xi by the motions of one body, in the world's axes; a turn is about the
 * body's position. */
typedef struct Slopes {
    Vec3 shift, turn;
} Slopes;

typedef struct Solution {
    double xi;    /* or the spectral shift */
    double error; /* of the solver, absolute; NaN if it has no estimate */
    /* A sign of trouble where there is no estimate: for the paper's methods the relative change
     * that a smaller subspace makes, and at a real wavenumber the gain of a resonance. */
    double doubt;
    double magnitude; /* |Xi|, or at a real wavenumber |Xi| / pi */
    size_t dimension;
    /* Set these to ask for more. Eigenvalues past the subspace's are 1. */
    size_t eigenvalue_count;
    double *eigenvalues;
    Slopes *slopes; /* for each body, and then for the plane */
} Solution;

/* Lists 1 + mu for the eigenvalues mu of K, given in ascending order, the largest |mu| first. */
void solution_list_eigenvalues(Solution *solution, const double *ascending, size_t count);

/* Densities X of each body and a symmetric matrix W such that d Xi = trace(W X^T dC X). */
typedef struct Modes {
    const Matrix *densities;
    const size_t *firsts; /* the row of W for each body's first density */
    Matrix weights;
} Modes;

/* False if memory ran out. */
bool solution_find_slopes(Solution *solution, const System *system, const Modes *modes);

#endif
