/* Sums over wavenumbers from values at Chebyshev nodes.
 *
 * Xi falls by many decades, so it is written as Xi = E h, with the envelope E = exp(g - 2 k gap),
 * where g and h are polynomials in the band's stretch. There are two forms.
 *
 * - Logarithmic: E = |Xi| at every node, and h = +-1. It needs the fewest nodes, but a Xi that
 * keeps well away from zero.
 * - Linear: g has a low degree and only follows the size of Xi, and h goes through the nodes. Xi
 * may then vanish or change sign anywhere.
 *
 * The slopes of Xi with a body's motion grow like k Xi. They are written as E (1 + k / knee) h,
 * each with an h of its own. A second derivative has the square of that factor. */
#ifndef CASIMIR_STUDY_FREQUENCY_INTERPOLANT_H
#define CASIMIR_STUDY_FREQUENCY_INTERPOLANT_H

#include "study/frequency/continuation.h"
#include "study/frequency/measure.h"
#include "study/nodes.h"

typedef enum InterpolantForm { INTERPOLANT_LOGARITHMIC, INTERPOLANT_LINEAR } InterpolantForm;

typedef struct Interpolant {
    /* The caller sets these. */
    const FrequencyTraits *traits;
    Stretch stretch;
    size_t count, dirichlet_count;
    double gap, slope_knee;
    double excess[MAX_INTERPOLATION_NODES]; /* k - mass */
    double xi[MAX_INTERPOLATION_NODES], magnitudes[MAX_INTERPOLATION_NODES];
    /* The fit sets these. */
    InterpolantForm form;
    size_t g_count;
    double g[MAX_INTERPOLATION_NODES]; /* its Chebyshev coefficients */
    double envelope[MAX_INTERPOLATION_NODES];
    Continuation below[2]; /* the one that is used, and its check */
} Interpolant;

/* False if the values do not allow this form. If they allow neither, Xi has underflowed. */
bool interpolant_fit(Interpolant *interpolant, InterpolantForm form);

/* A sum under a measure: that of the weights times the values at the nodes, plus the offset. */
typedef struct Functional {
    int order; /* of the derivative by a body's motion; 0 for Xi */
    double weights[MAX_INTERPOLATION_NODES];
    double offset, offset_error;                 /* from the continuation below the first node */
    double moments[2 * MAX_INTERPOLATION_NODES]; /* the sum for h = T_m */
    double tail_moment;                          /* the sum for h = max(x - 1, 0) */
    double least_rate;                           /* at which the coefficients are taken to fall */
} Functional;

void functional_make(const Interpolant *interpolant, const Measure *measure, int order,
                     Functional *functional);

typedef struct RuleError {
    double interpolation; /* which more nodes lessen */
    double tail;          /* beyond the last node, which only a longer stretch lessens */
} RuleError;

/* For values at the nodes that are given `stride` apart. */
RuleError functional_error(const Interpolant *interpolant, const Functional *functional,
                           const double *values, size_t stride);

/* The sum of a size that is known at the nodes and can grow steeply beside E between them, such as
 * the change from one mesh to the next. */
double interpolant_sum_sizes(const Interpolant *interpolant, const Measure *measure,
                             const double *sizes);

#endif
