/* Sums over wavenumbers from Xi at Chebyshev nodes.
 *
 * g = log(-Xi) + 2 k gap is nearly flat, and is interpolated by a polynomial in the band's stretch.
 * Forces and torques can change sign, and grow like k Xi. Their ratio to Xi (1 + k / knee) is
 * interpolated instead, which has no pole in the stretch.
 *
 * Only a massless field in two dimensions has wavenumbers below the first node. There the kernel is
 * -log k plus a part that does not depend on k, so each determinant is linear in log k. For N
 * bodies exp(-Xi / (N - 1)) then tends to a straight line in log k, and is continued as its chord.
 */
#ifndef CASIMIR_STUDY_INTERPOLANT_H
#define CASIMIR_STUDY_INTERPOLANT_H

#include "study/measure.h"

typedef struct Interpolant {
    size_t count, body_count;
    double gap, knee;
    double excess[MAX_INTERPOLATION_NODES], xi[MAX_INTERPOLATION_NODES];
    double coefficients[MAX_INTERPOLATION_NODES]; /* of g */
    double rises[2]; /* that line's relative slope by a short chord, and by a long one as a check */
} Interpolant;

/* Set all but the coefficients and the rises. False if some Xi has underflowed. */
bool interpolant_fit(Interpolant *interpolant);

/* A sum under a measure, as weights for the nodes. */
typedef struct Functional {
    double factors[MAX_INTERPOLATION_NODES]; /* of Xi, or of its slopes, at each node */
    double moments[2 * MAX_INTERPOLATION_NODES];
    double outside;     /* the weight beyond the last node, times how far beyond */
    double below_error; /* of the part below the first node */
    bool is_lumped;     /* in a few wavenumbers, as at a high temperature */
} Functional;

void functional_make(const Interpolant *interpolant, const Measure *measure, bool for_slopes,
                     Functional *functional);

/* The sum of |Xi| times a share that is known at the nodes and can grow steeply between them, such
 * as the relative change from one mesh to the next. */
double interpolant_sum_shares(const Interpolant *interpolant, const Measure *measure,
                              const double *shares);

/* The error of interpolation in the sum of Xi. */
double functional_error(const Interpolant *interpolant, const Functional *functional);

/* The same for one component of the slopes, given `stride` apart. */
double functional_slope_error(const Interpolant *interpolant, const Functional *functional,
                              const double *slopes, size_t stride);

#endif
