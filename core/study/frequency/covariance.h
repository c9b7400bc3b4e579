/* How alike Xi is expected to be at two wavenumbers, when materials depend on the frequency.
 *
 * Materials give Xi scales of their own, over many decades of k, but it depends on k only through
 * them: through the medium's kappa, and each material's eps and skin depth. In those features f it
 * is smooth. It is also proportional to the contrast c of each of two bodies with the medium. So Xi
 * over its envelope is given the covariance
 *
 *   K(k, k') = (c_1 . c_1') (c_2 . c_2') / (1 + |f - f'|^2 / 2).
 *
 * The features are scaled so that Xi changes by about its own size over a distance of 1. */
#ifndef CASIMIR_STUDY_FREQUENCY_COVARIANCE_H
#define CASIMIR_STUDY_FREQUENCY_COVARIANCE_H

#include <float.h>

#include "study/frequency/traits.h"

/* The rounding of x86's long double, which the rule was fitted with. That of arm64 is finer, and
 * must not make the errors look smaller. */
#define EXTENDED_EPSILON (LDBL_EPSILON > 0x1p-63L ? LDBL_EPSILON : 0x1p-63L)

/* A wavenumber's description is an array of this length: its features, and then its contrasts. */
size_t covariance_length(const FrequencyTraits *traits);

/* For k > 0, and bodies of about this size at this gap. */
void covariance_describe(const FrequencyTraits *traits, double size, double gap, double k,
                         double *description);

/* Errors are square roots of differences of these, so they need the extended precision. */
long double covariance_between(const FrequencyTraits *traits, const double *first,
                               const double *second);

#endif
