/* Xi below the first node, for a massless field in two dimensions.
 *
 * At small k the Green's function is L / (2 pi), with L = -log k, plus a part that does not depend
 * on k. So a determinant is linear in L if it holds a Dirichlet body, and a Neumann body adds only
 * a constant factor. With D Dirichlet bodies, up to terms in k^2 log k,
 *
 *   exp(Xi) = constant (L + c) / ((L + c_1) ... (L + c_D)),  or a constant if D = 0.
 *
 * At the depth d = log(k_0 / k) below the first node k_0, that is close to
 *
 *   Xi - Xi(k_0) = -(D - 1) log(1 + rate d)  for D > 1,    slope d / (1 + rate d)  for D = 1. */
#ifndef CASIMIR_STUDY_FREQUENCY_CONTINUATION_H
#define CASIMIR_STUDY_FREQUENCY_CONTINUATION_H

#include <stddef.h>

typedef struct Continuation {
    size_t dirichlet_count;
    double rate, slope;
} Continuation;

/* Xi at ascending wavenumbers, the first of them far below 1 / gap. */
typedef struct Samples {
    size_t count;
    const double *k, *xi;
    double gap;
} Samples;

/* The first fit is to the lowest samples. The second is to higher ones, and checks it. */
void continuation_fit(Samples samples, size_t dirichlet_count, Continuation fits[2]);

/* Xi - Xi(k_0) */
double continuation_change(const Continuation *continuation, double depth);

#endif
