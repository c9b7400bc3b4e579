/* All is built from the ratios s_l = x i_(l+1) / i_l and u_l = x k_(l-1) / k_l, which obey
 *
 *   s_(l-1) = x^2 / (2 l + 1 + s_l),   u_(l+1) = x^2 / (2 l + 1 + u_l),   u_0 = x,
 *
 * and vanish at x = 0. So nothing overflows, and k = 0 is no special case. */
#include "spheres/mie.h"

#include <math.h>

#include "base/memory.h"

/* s_l for l <= last. An error changes by exp(l^2 / x) on the way up, and by the inverse on the way
 * down. */
static void find_ratios(double x, size_t last, double *ratios) {
    double top = (double)last;
    if (x > top * top) {
        ratios[0] = x / tanh(x) - 1;
        for (size_t l = 1; l <= last; l++)
            ratios[l] = x * (x / ratios[l - 1]) - (double)(2 * l + 1);
        return;
    }
    double ratio = 0;
    for (size_t l = (size_t)sqrt(top * top + 40 * x) + 16; l > 0; l--) {
        ratio = x * x / ((double)(2 * l + 1) + ratio);
        if (l - 1 <= last)
            ratios[l - 1] = ratio;
    }
}

/* The inside of a penetrable sphere. */
typedef struct Interior {
    Contrast epsilon, mu;
    double *ratios, *excesses; /* s_l at the inner kappa R, and that less s_l at x */
} Interior;

static void find_interior(const ScattererPair *pair, const Scatterer *sphere, double k, size_t last,
                          const double *outer, Interior *interior) {
    double inside = material_mu(sphere->material), outside = material_mu(pair->medium);
    interior->mu = (Contrast){inside, outside, inside - outside};
    interior->epsilon = material_epsilon_contrast(sphere->material, pair->medium, k);
    double square = sphere->radius * sphere->radius,
           x_squared = square * material_kappa_squared(sphere->material, k),
           excess = square * material_kappa_squared_excess(sphere->material, pair->medium, k);
    find_ratios(sqrt(x_squared), last, interior->ratios);
    if (fabs(excess) >= 1e-3 * x_squared) {
        for (size_t l = 0; l <= last; l++)
            interior->excesses[l] = interior->ratios[l] - outer[l];
        return;
    }
    /* Under a faint contrast, the difference of the two recurrences keeps the digits. */
    interior->excesses[last] = excess / ((double)(2 * last + 3) + 2 * outer[last]);
    for (size_t l = last; l > 0; l--)
        interior->excesses[l - 1] = (excess - outer[l - 1] * interior->excesses[l]) /
                                    ((double)(2 * l + 1) + interior->ratios[l]);
}

/* f_l, from the continuity of (r f)' / (response r f) for the radial function f. */
static double penetrable_factor(const Interior *interior, Contrast response, size_t order, double s,
                                double u) {
    double l = (double)order;
    return (response.outside * interior->excesses[order] - response.difference * (l + 1 + s)) /
           (response.outside * (l + 1 + interior->ratios[order]) + response.inside * (l + u));
}

MieOrder *mie_orders_create(const ScattererPair *pair, const Scatterer *sphere, double k,
                            size_t count) {
    MieOrder *orders = array_create(count, sizeof *orders);
    double *s = array_create(3 * (count + 1), sizeof *s);
    if (!orders || !s) {
        free(orders);
        free(s);
        return NULL;
    }
    double x = sphere->radius * pair_kappa(pair, k), u = x;
    find_ratios(x, count, s);
    Interior interior = {.ratios = s + count + 1, .excesses = s + 2 * (count + 1)};
    bool is_penetrable = sphere->material && !material_is_perfect(sphere->material);
    if (is_penetrable)
        find_interior(pair, sphere, k, count, s, &interior);
    for (size_t i = 0; i < count; i++) {
        double l = (double)i, weight = i ? (2 * l + 1) / (l * (l + 1)) : 0;
        orders[i].growth = 1 / ((2 * l + 3 + s[i + 1]) * (2 * l + 1 + u));
        if (!sphere->material) {
            orders[i].electric = (2 * l + 1) * (sphere->is_neumann ? -(l + s[i]) / (l + 1 + u) : 1);
        } else if (i > 0 && is_penetrable) {
            orders[i].electric =
                weight * penetrable_factor(&interior, interior.epsilon, i, s[i], u);
            orders[i].magnetic = weight * penetrable_factor(&interior, interior.mu, i, s[i], u);
        } else if (i > 0) {
            orders[i].electric = -weight * (l + 1 + s[i]) / (l + u);
            orders[i].magnetic = weight;
        }
        u = x * x / (2 * l + 1 + u);
    }
    free(s);
    return orders;
}
