#include "spheres/radial_rule.h"

#include <math.h>

/* The x at which t^2 is this excess. */
static double place_of(RadialSpacing spacing, double excess) {
    double t = sqrt(excess) * spacing.log_step / spacing.step;
    return t + log(-expm1(-t));
}

size_t radial_rule_count(RadialSpacing spacing) {
    double span = place_of(spacing, spacing.most) - place_of(spacing, spacing.least);
    return 2 + (size_t)(span / spacing.log_step);
}

static Wave wave_at(RadialSpacing spacing, double x) {
    double small = exp(-fabs(x));
    double t = spacing.step / spacing.log_step * (fmax(x, 0) + log1p(small));
    return (Wave){.excess = t * t,
                  .weight = 2 * t * spacing.step * (x > 0 ? 1 : small) / (1 + small)};
}

/* The nodes from x downward as one, at their centroid. Their weights fall like exp(2 x). */
static Wave lumped_wave(RadialSpacing spacing, double x) {
    const double depth = 18;
    double weight = 0, moment = 0;
    for (int i = (int)(depth / spacing.log_step); i >= 0; i--) {
        Wave wave = wave_at(spacing, x - i * spacing.log_step);
        weight += wave.weight;
        moment += wave.weight * wave.excess;
    }
    return (Wave){.excess = moment / weight, .weight = weight};
}

Wave radial_rule_wave(RadialSpacing spacing, double kappa, size_t index) {
    double x = place_of(spacing, spacing.least) + (double)index * spacing.log_step;
    Wave wave = index ? wave_at(spacing, x) : lumped_wave(spacing, x);
    wave.kappa_z = kappa + wave.excess;
    wave.q = sqrt(wave.excess * (wave.excess + 2 * kappa));
    return wave;
}
