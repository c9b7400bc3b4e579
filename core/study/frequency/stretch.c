#include "study/frequency/stretch.h"

/* The least wavenumber is exp(-DEEPEST_NODE) of the knee, well clear of underflow. */
static const double DEEPEST_NODE = 200;

/* The extension for bodies that are far apart. Near ones, whose Xi falls faster, need half of it.
 */
static const double DIPOLE_EXTENSION = 3;

/* Between two planes Xi has a term in k^2 log k, which a low knee makes harmless. They take that of
 * a body this many gaps wide. */
static const double PLATE_SIZE = 1000;

double stretch_dipole_extension(const CasimirStudy *study, const Band *band) {
    if (study->traits.has_monopoles)
        return 0;
    return DIPOLE_EXTENSION * (band->gap > study->size ? 1 : 0.5);
}

/* k gap at the last node. The tail beyond it is exp(-2 k gap) of the whole, and is itself known to
 * a few percent. It moves in steps, so that near tolerances share their nodes. */
static double decay_lengths(double tolerance) {
    return tolerance > 9e-5 ? 5 : tolerance > 9e-7 ? 7.5 : 12;
}

/* Below the knee Xi is nearly linear in k, and above it log|Xi| + 2 k gap follows log k. In two
 * dimensions Xi ~ -log|log k| at small k, which the planar stretch makes linear in u. */
Stretch stretch_of(const CasimirStudy *study, const Band *band, double extension) {
    const CasimirSettings *settings = &study->settings;
    double size = study->scheme == CASIMIR_SCHEME_LIFSHITZ ? PLATE_SIZE * band->gap : study->size;
    Stretch stretch = {.mass = settings->mass, .knee = 1 / (sqrt(size * band->gap) + band->gap)};
    double decays = decay_lengths(settings->tolerance);
    double span = (decays + max(settings->trace_exponent - 1, 0) +
                   stretch_dipole_extension(study, band) + extension) /
                  band->gap;
    if (study->dimension == 2 && settings->mass == 0) {
        stretch.kind = STRETCH_PLANAR;
        /* A trace of small exponent draws on wavenumbers far below those of an energy. */
        double power = settings->trace_exponent > 0 ? min(settings->trace_exponent, 1) : 1;
        stretch.from = -log(min((2 * decays + 2) / power, DEEPEST_NODE));
        stretch.to = log(span / stretch.knee) + stretch.knee / span;
        return stretch;
    }
    stretch.knee =
        study->dimension == 2 ? min(stretch.knee, settings->mass) : stretch.knee + settings->mass;
    stretch.to = stretch_variable(&stretch, span);
    return stretch;
}

double stretch_excess(const Stretch *stretch, double u) {
    return stretch->knee * (stretch->kind == STRETCH_PLANAR ? exp(stretch_logarithm(u)) : expm1(u));
}

double stretch_variable(const Stretch *stretch, double excess) {
    if (stretch->kind == STRETCH_REGULAR)
        return log1p(excess / stretch->knee);
    /* Newton's method, which needs no safeguard on a rising, concave function. */
    double logarithm = log(max(excess / stretch->knee, LEAST_PLANAR_WAVENUMBER));
    double u = logarithm > 0 ? logarithm : -log1p(-logarithm);
    for (int step = 0; step < 7; step++)
        u -= (stretch_logarithm(u) - logarithm) / (1 + exp(-u));
    return u;
}
