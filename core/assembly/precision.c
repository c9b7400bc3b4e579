#include "assembly/precision.h"

#include "assembly/cluster_distance.h"
#include "base/numbers.h"

/* Most roundings vary in sign, and average out. These are the bias of exp(-kr) / r in floats, and
 * what each neper of its decay adds. */
static const double BIAS = 1e-7, BIAS_PER_NEPER = 3e-8;

/* Rounding may take this share of the accuracy. */
static const double ROUNDING_SHARE = 0.1;

/* Floats follow g for 39 nepers, of which the nearest points may take so many. */
static const double MOST_DECAY = 12;

/* Bounds, in the unit, that keep 1 / r^3 and the product of two areas within the range of floats.
 */
static const double LEAST_AREA = 1e-11, GREATEST_LENGTH = 1e4;

static double unit_of(const Side sides[2]) {
    return ldexp(1, ilogb(sides[0].layout.balls->radius));
}

static bool is_in_range(const Side *side, Vec3 centre, double unit) {
    const Ball *ball = side->layout.balls;
    bool fits = vec3_distance(ball->centre, centre) + ball->radius < GREATEST_LENGTH * unit;
    for (size_t e = 0; e < side->space->element_count; e++)
        fits &= side->layout.elements[e].jacobian > LEAST_AREA * unit * unit;
    return fits;
}

double precision_single_error(const Green *green, const Side sides[2]) {
    if (green->part != GREEN_DECAYING || green->dimension != 3)
        return INFINITY;
    for (int side = 0; side < 2; side++)
        if (!is_in_range(&sides[side], sides[0].layout.balls->centre, unit_of(sides)))
            return INFINITY;
    double distance = 0;
    if (sides[0].layout.elements != sides[1].layout.elements)
        clusters_distance(sides, (const size_t[]){0, 0}, &distance);
    double decay = green->k * distance;
    return decay <= MOST_DECAY ? BIAS + BIAS_PER_NEPER * decay : INFINITY;
}

Precision precision_choose(const Integrator *integrator, const Side sides[2], double single_error) {
    const Backend *backend = integrator->backend;
    Green green = integrator->form->green;
    if (!backend->in_single || !(single_error <= ROUNDING_SHARE * integrator->noise))
        return (Precision){backend->in_double, false, 1, green};
    double unit = unit_of(sides);
    green.k *= unit;
    return (Precision){backend->in_single, true, unit, green};
}
