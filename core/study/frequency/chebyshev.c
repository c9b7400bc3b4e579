#include "study/frequency/chebyshev.h"

#include <math.h>

#include "base/numbers.h"

/* Beyond 1 a polynomial continues as its chord over [1 - CHORD, 1]. */
static const double CHORD = 0.1;

/* The greatest ratio of one coefficient to the one before that the error assumes. */
static const double GREATEST_RATE = 0.9;

/* The shares of the chord's slope, of the mean slope and of the bend that count as wrong. They are
 * fitted, and the "rule" families of tests/bench/error_bars.c check them. */
static const double CHORD_SLOPE_ERROR = 0.2, MEAN_SLOPE_ERROR = 0.05, BEND_ERROR = 4;

/* c_m = sum over j of this times the value at x_j. */
static double transform(size_t count, size_t m, size_t j) {
    size_t n = count - 1;
    double ends = (j == 0 || j == n ? 0.5 : 1) * (m == 0 || m == n ? 0.5 : 1);
    return 2 * ends / (double)n * cos(M_PI * (double)(m * (n - j)) / (double)n);
}

void chebyshev_coefficients(size_t count, const double *values, double *coefficients) {
    for (size_t m = 0; m < count; m++) {
        coefficients[m] = 0;
        for (size_t j = 0; j < count; j++)
            coefficients[m] += transform(count, m, j) * values[j];
    }
}

void chebyshev_weights(size_t count, const double *moments, double *weights) {
    for (size_t j = 0; j < count; j++) {
        weights[j] = 0;
        for (size_t m = 0; m < count; m++)
            weights[j] += transform(count, m, j) * moments[m];
    }
}

void chebyshev_polynomials(double x, size_t count, double *values) {
    double inside = x > 1 ? 1 - CHORD : x;
    for (size_t m = 0; m < count; m++)
        values[m] = m == 0 ? 1 : m == 1 ? inside : 2 * inside * values[m - 1] - values[m - 2];
    for (size_t m = 0; x > 1 && m < count; m++)
        values[m] = 1 + (x - 1) * (1 - values[m]) / CHORD;
}

/* At the points T_(n+j) equals T_(n-j), so the error is the sum over j of
 * c_(n+j) (moment_(n+j) - moment_(n-j)). The unknown c_(n+j) are continued from the last known
 * ones, at the rate at which the upper half of the series falls. */
double chebyshev_aliasing_error(size_t count, const double *coefficients, const double *moments,
                                double least_rate) {
    const double *c = coefficients;
    size_t n = count - 1;
    double last = max(fabs(c[n]), fabs(c[n - 1])), middle = max(fabs(c[n / 2]), fabs(c[n / 2 - 1]));
    double rate = middle > 0 ? clamp(pow(last / middle, 2 / (double)n), least_rate, GREATEST_RATE)
                             : GREATEST_RATE;
    double size = max(fabs(c[n]), rate * max(fabs(c[n - 1]), rate * rate * fabs(c[n - 2]))),
           error = 0;
    for (size_t j = 1; j <= n; j++) {
        size *= rate;
        error += size * fabs(moments[n + j] - moments[n - j]);
    }
    return error;
}

static double series_at(size_t count, const double *coefficients, double x) {
    double sum = 0, angle = acos(x);
    for (size_t m = 0; m < count; m++)
        sum += coefficients[m] * cos((double)m * angle);
    return sum;
}

/* The middle coefficient stands for what a short series cannot resolve, and the bend from the chord
 * before the last for the curvature that a line cannot follow. */
double chebyshev_slope_error(size_t count, const double *coefficients) {
    double ends[3];
    for (int i = 0; i < 3; i++)
        ends[i] = series_at(count, coefficients, 1 - i * CHORD);
    double slope = (ends[0] - ends[1]) / CHORD, bend = slope - (ends[1] - ends[2]) / CHORD;
    return max(CHORD_SLOPE_ERROR * fabs(slope) + fabs(coefficients[(count - 1) / 2]) +
                   MEAN_SLOPE_ERROR * fabs(coefficients[1]),
               BEND_ERROR * fabs(bend));
}
