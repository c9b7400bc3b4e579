/* The rule is the trapezoid rule in log(kappa_z - kappa). Every singularity has Re kappa_z <=
 * kappa, so the integrand is analytic in a strip of half width pi / 2, at whatever scales the
 * materials and layers have, and the error is exp(-pi^2 / step). */
#include "spheres/lifshitz.h"

#include <math.h>

#include "spheres/plane_response.h"

/* Of e-folds, for the powers of kappa_z that multiply the exponential. */
static const double POWER_MARGIN = 14;

GapValue lifshitz_xi(const ScattererPair *pair, int dimension, double k, double gap,
                     double accuracy) {
    PlaneResponse planes[2];
    plane_response_prepare(&planes[0], pair, 0, k);
    plane_response_prepare(&planes[1], pair, 1, k);
    double kappa = pair_kappa(pair, k), depth = POWER_MARGIN - log(accuracy);
    double step = M_PI * M_PI / depth, top = depth / (2 * gap);
    GapValue sum = {0};
    for (int i = 0; i * step < (dimension == 2 ? 2 : 1) * depth; i++) {
        double excess = top * exp(-i * step), kappa_z = kappa + excess, r[2][2];
        double q = sqrt(excess * (kappa_z + kappa));
        double weight = step * excess * kappa_z / (M_PI * (dimension == 2 ? q : 2)),
               decay = -2 * kappa_z * gap;
        for (int b = 0; b < 2; b++)
            plane_response_at(&planes[b], q, r[b]);
        double passed = exp(decay), stopped = -expm1(decay);
        for (size_t p = 0; p < pair_polarizations(pair); p++) {
            double trip = r[0][p] * r[1][p] * passed;
            double rest = stopped + (1 - r[0][p] * r[1][p]) * passed; /* 1 - trip */
            double term = weight * (trip < 0.5 ? log1p(-trip) : log(rest));
            double slope = weight * 2 * kappa_z * trip / rest;
            sum.xi += term;
            sum.magnitude += fabs(term);
            sum.slope += slope;
            sum.curvature -= slope * 2 * kappa_z / rest;
        }
    }
    return sum;
}
