/* With x the separation over the least, the energy times x^dimension exp(decay separation) changes
 * slowly with log x, and so does the pressure with one more power. Both are interpolated by
 * Hermite's cubic, to about 1e-5. */
#include "proximity/plate_law.h"

#include <math.h>

#include "base/numbers.h"
#include "spheres/lifshitz.h"

static const double LOG_STEP = 0.25, ACCURACY = 1e-5;

/* An exponent that changes by less than this from node to node is that of a power. */
static const double POWER_DRIFT = 0.25;

/* Past this exponent a term is negligible beside the first, and past the second it underflows. */
static const double NEGLIGIBLE_DECAY = 36, VANISHING_EXPONENT = 600;

static double scale_at(const PlateLaw *law, double separation) {
    double x = separation / law->least_separation;
    return (law->dimension == 3 ? x : 1) * x * x * exp(law->decay * separation);
}

static const PlateNode *node_at(PlateLaw *law, size_t index) {
    PlateNode *node = &law->nodes[index];
    if (node->is_known)
        return node;
    node->is_known = true;
    double h = law->least_separation * exp(LOG_STEP * (double)index);
    GapValue sum = {0};
    for (const Frequency *f = law->frequencies; f < law->frequencies + law->frequency_count; f++)
        if ((2 * f->k - law->decay) * h < NEGLIGIBLE_DECAY)
            gap_value_add(&sum, f->weight,
                          lifshitz_xi(law->pair, law->dimension, f->k, h, ACCURACY));
    double scale = law->decay * h < VANISHING_EXPONENT ? scale_at(law, h) : 0,
           growth = law->dimension + law->decay * h;
    node->energy[0] = scale * sum.xi;
    node->energy[1] = scale * h * sum.slope + growth * node->energy[0];
    node->pressure[0] = -scale * h * sum.slope;
    node->pressure[1] = -scale * h * h * sum.curvature + (growth + 1) * node->pressure[0];
    return node;
}

static double hermite(const double from[2], const double to[2], double t) {
    double rise = to[0] - from[0];
    return from[0] + t * rise +
           t * (1 - t) * ((1 - t) * (LOG_STEP * from[1] - rise) - t * (LOG_STEP * to[1] - rise));
}

/* Away from a change of sign, the logarithm is interpolated: that is exact for any power. */
static double interpolate(const double from[2], const double to[2], double t) {
    const double start[2] = {0, from[1] / from[0]}, end[2] = {log(to[0] / from[0]), to[1] / to[0]};
    bool is_power = isfinite(end[0]) && fabs(end[1] - start[1]) < POWER_DRIFT;
    return is_power ? from[0] * exp(hermite(start, end, t)) : hermite(from, to, t);
}

CasimirProximity plate_law_at(PlateLaw *law, double separation) {
    double h = max(separation, law->least_separation),
           place = log(h / law->least_separation) / LOG_STEP;
    if (!(place < PLATE_NODES - 1) || law->decay * h > VANISHING_EXPONENT)
        return (CasimirProximity){0, 0};
    size_t index = (size_t)place;
    const PlateNode *from = node_at(law, index), *to = node_at(law, index + 1);
    double t = place - (double)index, scale = scale_at(law, h);
    return (CasimirProximity){interpolate(from->energy, to->energy, t) / scale,
                              interpolate(from->pressure, to->pressure, t) / (scale * h)};
}
