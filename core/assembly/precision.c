#include "assembly/precision.h"

#include "assembly/cluster_distance.h"
#include "base/numbers.h"
#include "base/simplex.h"

/* Most roundings vary in sign, and average out. These are the bias of exp(-kr) / r in floats, and
 * what each neper of its decay adds. */
static const double BIAS = 1e-7, BIAS_PER_NEPER = 3e-8;

/* Of a body's radius over its thickness. Fitted to dielectric and Neumann rods and plates. */
static const double HARMLESS_SLENDERNESS = 4;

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

/* Three times the volume over the area: a sphere's radius, and about 0 for a flat sheet. */
static double thickness_of(const Side *side) {
    double volume = 0, area = 0;
    for (size_t e = 0; e < side->space->element_count; e++) {
        const Element *element = &side->layout.elements[e];
        volume += vec3_dot(vec3_sub(element->corners[0], side->layout.balls->centre),
                           triangle_normal(element->corners));
        area += element->jacobian;
    }
    return fabs(volume) / area;
}

/* A neutral body's field is what is left after its elements cancel. The errors of quadrature are
 * smooth, and cancel with them; roundings do not. Between bodies that costs up to four digits, and
 * within one it grows with the square of its slenderness. */
static double cancellation_in(const Form *form, const Side sides[2], bool is_own) {
    if (!form->sides[0].is_neutral && !form->sides[1].is_neutral)
        return 1;
    if (!is_own)
        return INFINITY;
    double slenderness = sides->layout.balls->radius / thickness_of(sides) / HARMLESS_SLENDERNESS;
    return max(slenderness * slenderness, 1);
}

double precision_single_error(const Form *form, const Side sides[2]) {
    const Green *green = &form->green;
    bool is_own = sides[0].layout.elements == sides[1].layout.elements;
    if (green->part != GREEN_DECAYING || green->dimension != 3)
        return INFINITY;
    double cancellation = cancellation_in(form, sides, is_own), distance = 0;
    for (int side = 0; side < 2; side++)
        if (isinf(cancellation) ||
            !is_in_range(&sides[side], sides[0].layout.balls->centre, unit_of(sides)))
            return INFINITY;
    if (!is_own)
        clusters_distance(sides, (const size_t[]){0, 0}, &distance);
    double decay = green->k * distance;
    return decay <= MOST_DECAY ? cancellation * (BIAS + BIAS_PER_NEPER * decay) : INFINITY;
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
