/* Let r be the coefficient that a layer's material would have as a half space, and R that of all
 * beneath the layer, both seen from the medium. With E = exp(-2 p thickness), Airy's sum of the
 * multiple reflections is the mean of r and R with the weights
 *
 *   (1 - E) (1 - r R)   and   E (1 - r^2).
 *
 * Neither is negative, and 1 + r and 1 - r are carried along, so nothing cancels. */
#include "materials/reflection.h"

#include <math.h>

#include "base/numbers.h"

/* Stands for q = 0, where at k = 0 the coefficients are limits. Its square is still normal. */
static const double LEAST_Q = 1e-140;

typedef struct Coefficient {
    double r, plus, minus; /* r, 1 + r and 1 - r */
} Coefficient;

static Stratum stratum_of(const Material *material, const Material *medium, double thickness,
                          double k) {
    double inside = material_mu(material), outside = material_mu(medium);
    double most = max(inside, outside);
    return (Stratum){material_epsilon_contrast(material, medium, k),
                     {inside / most, outside / most, (inside - outside) / most},
                     material_kappa_squared(material, k),
                     material_kappa_squared_excess(material, medium, k),
                     thickness};
}

void reflector_prepare(Reflector *reflector, const Material *medium, Layers layers,
                       const Material *substrate, double k) {
    size_t count = 0;
    for (; count < layers.count && !material_is_perfect(layers.items[count].material); count++)
        reflector->strata[count] =
            stratum_of(layers.items[count].material, medium, layers.items[count].thickness, k);
    /* A perfectly conducting layer hides all beneath it. */
    reflector->strata[count] =
        stratum_of(count < layers.count ? layers.items[count].material : substrate, medium, 0, k);
    reflector->layer_count = count;
    reflector->kappa_squared = material_kappa_squared(medium, k);
}

/* excess is p - p0. */
static Coefficient fresnel(Contrast contrast, double p0, double p, double excess) {
    double a = contrast.inside * p0, b = contrast.outside * p, scale = 1 / (a + b);
    double difference = contrast.difference > 0
                            ? contrast.difference * p0 - contrast.outside * excess
                            : contrast.difference * p - contrast.inside * excess;
    return (Coefficient){clamp(difference * scale, -1, 1), 2 * a * scale, 2 * b * scale};
}

/* Gives p, and the coefficients of the stratum as a half space. */
static double half_space(const Stratum *stratum, double q, double p0, Coefficient *te,
                         Coefficient *tm) {
    double p = sqrt(q * q + stratum->kappa_squared);
    if (isinf(p)) {
        *te = (Coefficient){-1, 0, 2};
        *tm = (Coefficient){1, 2, 0};
    } else {
        double excess = stratum->kappa_squared_excess / (p + p0);
        *te = fresnel(stratum->mu, p0, p, excess);
        *tm = fresnel(stratum->epsilon, p0, p, excess);
    }
    return p;
}

/* passed is E, and stopped 1 - E. */
static Coefficient cover(Coefficient beneath, Coefficient layer, double passed, double stopped) {
    double own = stopped * (layer.plus * beneath.minus + layer.minus * beneath.plus) / 2;
    double other = passed * layer.plus * layer.minus, sum = own + other;
    if (sum == 0) /* both reflect fully, and alike */
        return layer;
    own /= sum;
    other /= sum;
    return (Coefficient){own * layer.r + other * beneath.r, own * layer.plus + other * beneath.plus,
                         own * layer.minus + other * beneath.minus};
}

Reflection reflector_at(const Reflector *reflector, double q) {
    q = max(q, LEAST_Q);
    double p0 = sqrt(q * q + reflector->kappa_squared);
    Coefficient te, tm;
    half_space(&reflector->strata[reflector->layer_count], q, p0, &te, &tm);
    for (size_t i = reflector->layer_count; i-- > 0;) {
        const Stratum *stratum = &reflector->strata[i];
        Coefficient layer_te, layer_tm;
        double decay = -2 * stratum->thickness * half_space(stratum, q, p0, &layer_te, &layer_tm);
        double passed = exp(decay), stopped = passed < 0.5 ? 1 - passed : -expm1(decay);
        te = cover(te, layer_te, passed, stopped);
        tm = cover(tm, layer_tm, passed, stopped);
    }
    return (Reflection){te.r, tm.r};
}
