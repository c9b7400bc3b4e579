/* The Nystrom rule over the plane waves exp(i q.r - kappa_z |z|), with kappa_z^2 = kappa^2 + q^2.
 *
 * In t = sqrt(kappa_z - kappa) a sphere's reflection is close to exp(-R (t - t')^2), whatever kappa
 * and t are, and the gap weighs a wave by exp(-2 gap t^2). The trapezoid rule in t suits both. The
 * materials add structure at any scale near t = 0, which wants the trapezoid rule in log t. So it
 * runs in x, with t = scale log(1 + exp(x)). */
#ifndef CASIMIR_SPHERES_RADIAL_RULE_H
#define CASIMIR_SPHERES_RADIAL_RULE_H

#include <stddef.h>

typedef struct Wave {
    double excess; /* kappa_z - kappa */
    double kappa_z, q;
    double weight; /* in an integral over kappa_z */
} Wave;

/* Where the nodes lie. */
typedef struct RadialSpacing {
    double step, log_step; /* the greatest in t, and in log t */
    double least, most;    /* of the excess; all waves below the least are lumped into one */
} RadialSpacing;

size_t radial_rule_count(RadialSpacing spacing);

/* Ascending. */
Wave radial_rule_wave(RadialSpacing spacing, double kappa, size_t index);

#endif
