#include "bem/quadrature/order.h"

#include "base/numbers.h"

/* The other element lies mostly farther than its nearest point, by up to this share of a radius. */
static const double SPREAD = 0.6;

/* The greatest a for which the Chebyshev coefficient n of exp(a (t - 1)) is below exp(-digits). By
 * Debye's formula its logarithm is sqrt(n^2 + a^2) - a - n asinh(n / a). */
static double greatest_exponent(int n, double digits) {
    double a = 2 * n * exp(-digits / n - 1);
    for (int step = 0; step < 4; step++) {
        double root = hypot(n, a);
        a *= exp(-(root - a - n * asinh(n / a) + digits) / (root - a));
    }
    return a;
}

/* `share` is of the digits, for the highest order of the basis. A symmetric rule of even degree
 * errs first in an odd term, whose sign varies from one element to the next, so that it averages
 * down until the next even term remains. */
static void set_reaches(Integrator *integrator, double share) {
    int p = integrator->rules->kind.degree;
    double digits = integrator->digits;
    /* High orders must also stay accurate enough to keep the matrix definite. */
    double high_digits = max(share * digits, 3);
    for (int degree = p; degree <= MAX_RULE_DEGREE; degree++) {
        int spare = degree + 1 - p;
        double rate = degree % 2
                          ? digits / (degree + 1)
                          : max(integrator->odd_digits / (degree + 1), digits / (degree + 2));
        integrator->least_rho[degree] = exp(max(rate, high_digits / spare));
        integrator->inverse_wave[degree] =
            1 / min(greatest_exponent(degree + 1, digits), greatest_exponent(spare, high_digits));
    }
}

/* Among n elements a neighbourhood holds about 1 / sqrt(n) of the energy, and its errors count that
 * much less. Those of varying sign average down by sqrt(n) again. */
Integrator integrator_make(const Kernel *kernel, const Rules *rules, Green green, double accuracy,
                           size_t element_count) {
    double averaging = max(sqrt((double)element_count) / 10, 1),
           digits = -log(accuracy * averaging);
    /* In a plane a large constant, -log(k), rides on the kernel; and segments cost little. */
    digits += green.dimension == 2 ? 5 : 0;
    Integrator made = {kernel, rules, green, accuracy, max(digits, 4), digits - log(averaging),
                       {0},    {0}};
    set_reaches(&made, 0.5);
    return made;
}

/* Xi is minus half the sum of the squares of the coupling, so errors in its high orders cannot
 * cancel, and there are thousands of them. Those across a thin layer, of little energy, count most.
 * They would also pass for directions that the Krylov space has yet to find. */
Integrator integrator_between_bodies(Integrator within) {
    set_reaches(&within, 0.7);
    return within;
}

/* The three bounds share a degree's allowance as squares. This is what the other two leave. */
static double allowance_left(const Integrator *integrator, Extent extent, int degree) {
    double bend = extent.bend * integrator->least_rho[degree];
    double wave = integrator->green.k * extent.radius * integrator->inverse_wave[degree];
    return 1 - bend * bend - wave * wave;
}

int order_needed(const Integrator *integrator, Extent extent, double distance) {
    double apart = distance + min(distance, SPREAD * extent.radius);
    double inverse_rho =
        extent.radius / (apart + sqrt(apart * apart + extent.radius * extent.radius));
    for (int degree = integrator->rules->kind.degree; degree < MAX_RULE_DEGREE; degree++) {
        double used = inverse_rho * integrator->least_rho[degree];
        if (used * used <= allowance_left(integrator, extent, degree))
            return degree;
    }
    return MAX_RULE_DEGREE + !(inverse_rho * integrator->least_rho[MAX_RULE_DEGREE] <= 1);
}

double order_reach(const Integrator *integrator, Extent extent, int degree) {
    double left = allowance_left(integrator, extent, degree);
    if (left <= 0)
        return INFINITY;
    double rho = integrator->least_rho[degree] / sqrt(left), radii = (rho - 1 / rho) / 2;
    return extent.radius * max(radii - SPREAD, radii / 2);
}
