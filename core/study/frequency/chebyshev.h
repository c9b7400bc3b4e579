/* Series of Chebyshev polynomials T_m through values at the Lobatto points x_j = -cos(pi j / n),
 * where n = count - 1, and their sums under a measure (Clenshaw and Curtis, 1960). */
#ifndef CASIMIR_STUDY_FREQUENCY_CHEBYSHEV_H
#define CASIMIR_STUDY_FREQUENCY_CHEBYSHEV_H

#include <stddef.h>

void chebyshev_coefficients(size_t count, const double *values, double *coefficients);

/* The weight of each point in a sum whose value for T_m is moments[m]. */
void chebyshev_weights(size_t count, const double *moments, double *weights);

/* T_m(x) for m < count and x >= -1. Beyond 1 each continues as a straight line. */
void chebyshev_polynomials(double x, size_t count, double *values);

/* What the sum loses to the terms that the series leaves out. It takes 2 count - 1 moments. Those
 * terms are taken to fall no faster than by the least rate from each to the next. */
double chebyshev_aliasing_error(size_t count, const double *coefficients, const double *moments,
                                double least_rate);

/* The error in the slope of that straight line. */
double chebyshev_slope_error(size_t count, const double *coefficients);

#endif
