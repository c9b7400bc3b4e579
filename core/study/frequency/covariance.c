#include "study/frequency/covariance.h"

#include <math.h>

/* These constants are fitted. The "rule" families of tests/bench/error_bars.c check them. */

/* The distances in each feature that count as 1. That of log k stands for what the others miss. */
static const double KAPPA_LENGTH = 1.5, WAVENUMBER_LENGTH = 15, EPSILON_LENGTH = 2.2,
                    SKIN_LENGTH = 2;

/* A skin screens a length L by half when its depth is L / SKIN_KNEE. */
static const double SKIN_KNEE = 3;

/* Where a contrast passes through zero, a mesh still leaves this share of the susceptibilities. */
static const double LEAST_CONTRAST = 0.03;

/* Among many bodies, far pairs bend Xi down to this share of the nearest pair's knee. */
static const double FAR_PAIR_KNEE = 0.1;

/* The share of K(k, k) that no other wavenumber explains. Without it the variance that is left
 * sinks into rounding, which then passes for knowledge. */
static const long double NUGGET = 200 * EXTENDED_EPSILON;

enum { COMMON_FEATURES = 2, FEATURES_EACH = 4, CONTRASTS_EACH = 3 };

static size_t feature_count(const FrequencyTraits *traits) {
    return COMMON_FEATURES + FEATURES_EACH * traits->constituent_count;
}

size_t covariance_length(const FrequencyTraits *traits) {
    return feature_count(traits) + CONTRASTS_EACH * traits->constituent_count;
}

/* From 0 for a body that the field passes through, to 1 for one that screens it over this length.
 */
static double screening(double inside, double outside, double length) {
    return isinf(inside) ? 1 : (inside - outside) / (inside + outside + SKIN_KNEE / length);
}

/* The feature of eps is log(eps / the medium's), which levels off at +-log(saturation). The
 * contrast of eps is the geometric mean of two: a half space's, and a rod's or a thin layer's. */
static void describe_constituent(const FrequencyTraits *traits, const Constituent *constituent,
                                 const double lengths[2], double k, double *features,
                                 double *contrasts) {
    const Material *material = constituent->material, *medium = traits->medium;
    Contrast eps = material_epsilon_contrast(material, medium, k);
    double inside = sqrt(material_kappa_squared(material, k)),
           outside = sqrt(material_kappa_squared(medium, k));
    double sum = eps.inside + eps.outside, level = constituent->saturation;
    features[0] = log((level * eps.inside + eps.outside) / (eps.inside + level * eps.outside)) /
                  EPSILON_LENGTH;
    features[1] = screening(inside, outside, lengths[0]) / SKIN_LENGTH;
    features[2] = screening(inside, outside, lengths[1]) / SKIN_LENGTH;
    features[3] = screening(inside, outside,
                            constituent->thickness > 0 ? constituent->thickness
                                                       : fmin(lengths[0], lengths[1])) /
                  SKIN_LENGTH;
    contrasts[0] = eps.difference /
                   sqrt(sum * (constituent->thickness > 0 ? eps.inside + level * eps.outside
                                                          : eps.inside / level + eps.outside));
    contrasts[1] = LEAST_CONTRAST * (1 - 2 * eps.outside / (sum * material_epsilon(medium, k)));
    contrasts[2] = (material_mu(material) - material_mu(medium)) /
                   (material_mu(material) + material_mu(medium));
}

void covariance_describe(const FrequencyTraits *traits, double size, double gap, double k,
                         double *description) {
    const double lengths[] = {gap, size > 0 ? size : gap};
    double knee = (traits->has_many_gaps ? FAR_PAIR_KNEE : 1) / (sqrt(size * gap) + gap);
    description[0] = log1p(sqrt(material_kappa_squared(traits->medium, k)) / knee) / KAPPA_LENGTH;
    description[1] = log(k * gap) / WAVENUMBER_LENGTH;
    for (size_t i = 0; i < traits->constituent_count; i++)
        describe_constituent(traits, &traits->constituents[i], lengths, k,
                             description + COMMON_FEATURES + FEATURES_EACH * i,
                             description + feature_count(traits) + CONTRASTS_EACH * i);
}

long double covariance_between(const FrequencyTraits *traits, const double *first,
                               const double *second) {
    size_t features = feature_count(traits);
    long double distance = 0, products[2] = {0};
    for (size_t i = 0; i < features; i++) {
        long double step = (long double)first[i] - second[i];
        distance += step * step;
    }
    for (size_t i = 0; i < traits->constituent_count; i++) {
        long double product = 0;
        for (size_t c = features + CONTRASTS_EACH * i; c < features + CONTRASTS_EACH * (i + 1); c++)
            product += (long double)first[c] * second[c];
        for (int side = 0; side < 2; side++)
            products[side] += traits->constituents[i].is_on_side[side] ? product : 0;
    }
    return products[0] * products[1] * (distance > 0 ? 1 / (1 + distance / 2) : 1 + NUGGET);
}
