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

/* Among n elements a neighbourhood holds about 1 / sqrt(n) of the energy, and its errors count that
 * much less. A symmetric rule of even degree errs first in an odd term, whose sign varies from one
 * element to the next, so that it too averages down by sqrt(n) until the next even term remains. */
Integrator integrator_make(const Kernel *kernel, const Rules *rules, Green green, double accuracy,
                           size_t element_count) {
    double root = sqrt((double)element_count), digits = -log(accuracy * larger(root / 10, 1));
    /* In a plane a large constant, -log(k), rides on the kernel; and segments cost little. */
    digits += green.dimension == 2 ? 5 : 0;
    double odd_digits = digits - log(larger(root / 10, 1));
    Integrator made = {kernel, rules, green, accuracy, larger(digits, 4), {0}, {0}};
    /* High orders must also stay accurate enough to keep the matrix definite. */
    double high_digits = larger(made.digits / 2, 3);
    for (int degree = rules->kind.degree; degree <= MAX_RULE_DEGREE; degree++) {
        int spare = degree + 1 - rules->kind.degree;
        double rate = degree % 2 ? made.digits / (degree + 1)
                                 : larger(odd_digits / (degree + 1), made.digits / (degree + 2));
        made.least_rho[degree] = exp(larger(rate, high_digits / spare));
        made.inverse_wave[degree] = 1 / smaller(greatest_exponent(degree + 1, made.digits),
                                                greatest_exponent(spare, high_digits));
    }
    return made;
}

/* The three bounds share a degree's allowance as squares. This is what the other two leave. */
static double allowance_left(const Integrator *integrator, Extent extent, int degree) {
    double bend = extent.bend * integrator->least_rho[degree];
    double wave = integrator->green.k * extent.radius * integrator->inverse_wave[degree];
    return 1 - bend * bend - wave * wave;
}

int order_needed(const Integrator *integrator, Extent extent, double distance) {
    double apart = distance + smaller(distance, SPREAD * extent.radius);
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
    return extent.radius * larger(radii - SPREAD, radii / 2);
}
