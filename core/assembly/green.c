#include "assembly/green.h"

#include <math.h>

#define EULER_GAMMA 0.57721566490153286

/* With t = x^2/4, L = log(x/2) + gamma and the harmonic numbers H:
 * K0 = sum (H_n - L) t^n / n!^2, and K1 = -K0'. For x <= 2, 14 terms reach rounding. */
static double bessel_k_series(int order, double x) {
    double t = x * x / 4, coefficient = -(log(x / 2) + EULER_GAMMA), term = 1, sum = 0;
    for (int n = 0; n < 14 && term > 1e-19; n++) {
        sum += term * (order == 0 ? coefficient : (1 - 2 * n * coefficient) / x);
        term *= t / ((n + 1) * (n + 1));
        coefficient += 1.0 / (n + 1);
    }
    return sum;
}

/* K_order(x) = exp(-x) integral over all t of exp(-t^2) (1 + t^2/x)^order / sqrt(2x + t^2). The
 * integrand is analytic within sqrt(2x) > 2 of the axis, so steps of 3/8 leave 1e-13. */
static double bessel_k_integral(int order, double x) {
    const double step = 0.375, ratio = 0.86881505626284317; /* exp(-step^2) */
    double sum = 1 / sqrt(2 * x), gaussian = 2, factor = ratio;
    for (int n = 1; n < 16; n++) {
        double square = n * n * step * step;
        gaussian *= factor;
        factor *= ratio * ratio;
        sum += gaussian * (order == 0 ? 1 : 1 + square / x) / sqrt(2 * x + square);
    }
    return exp(-x) * step * sum;
}

static double bessel_k(int order, double x) {
    return x <= 2 ? bessel_k_series(order, x) : bessel_k_integral(order, x);
}

double green_value(const Green *green, double r) {
    double x = green->k * r;
    int planar = green->dimension == 2;
    switch (green->part) {
    case GREEN_DECAYING:
        return planar ? bessel_k(0, x) / (2 * M_PI) : exp(-x) / (4 * M_PI * r);
    case GREEN_SLOPE:
        return planar ? -green->k * bessel_k(1, x) / (2 * M_PI * r)
                      : -(1 + x) * exp(-x) / (4 * M_PI * r * r * r);
    case GREEN_CURVATURE:
        return (planar ? x * (x * bessel_k(0, x) + 2 * bessel_k(1, x)) / (2 * M_PI)
                       : (3 + x * (3 + x)) * exp(-x) / (4 * M_PI * r)) /
               (r * r * r * r);
    case GREEN_WAVE_REAL:
        return planar ? -y0(x) / 4 : cos(x) / (4 * M_PI * r);
    default:
        return planar ? j0(x) / 4 : sin(x) / (4 * M_PI * r);
    }
}

/* Helmholtz's equation gives r^2 g_(n+1) = k^2 g_(n-1) - (2n + dimension - 2) g_n, whose terms have
 * one sign. */
void green_derivatives(const Green *green, double r, int order, double *values) {
    double x = green->k * r;
    values[0] = green_value(&(Green){GREEN_DECAYING, green->dimension, green->k}, r);
    values[1] = green_value(&(Green){GREEN_SLOPE, green->dimension, green->k}, r) * r * r;
    for (int n = 1; n < order; n++)
        values[n + 1] = x * x * values[n - 1] - (2 * n + green->dimension - 2) * values[n];
}
