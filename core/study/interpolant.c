#include "study/interpolant.h"

#include "base/numbers.h"

/* Beyond the last node a polynomial continues as its chord over this last part of [-1, 1]. */
static const double CHORD = 0.1;

/* The share of node j in Chebyshev coefficient m, for nodes ascending from -1 to 1. */
static double node_share(size_t count, size_t m, size_t j) {
    size_t n = count - 1;
    double ends = (j == 0 || j == n ? 0.5 : 1) * (m == 0 || m == n ? 0.5 : 1);
    return 2 * ends / (double)n * cos(M_PI * (double)(m * (n - j)) / (double)n);
}

static void find_coefficients(size_t count, const double *values, double *coefficients) {
    for (size_t m = 0; m < count; m++) {
        coefficients[m] = 0;
        for (size_t j = 0; j < count; j++)
            coefficients[m] += node_share(count, m, j) * values[j];
    }
}

/* The chord runs from the first node over this share of the way in log k to k = 1 / gap. */
static double find_rise(const Interpolant *interpolant, double share) {
    const double *k = interpolant->excess, *xi = interpolant->xi;
    size_t j = 1;
    while (j + 1 < interpolant->count && log(k[j] / k[0]) < -share * log(k[0] * interpolant->gap))
        j++;
    return max(-expm1((xi[0] - xi[j]) / (double)(interpolant->body_count - 1)), 0) /
           log(k[j] / k[0]);
}

/* Xi this far below the first node, over Xi at that node. */
static double growth_below(const Interpolant *interpolant, double rise, double depth) {
    return 1 - (double)(interpolant->body_count - 1) * log1p(rise * depth) / interpolant->xi[0];
}

bool interpolant_fit(Interpolant *interpolant) {
    double g[MAX_INTERPOLATION_NODES];
    for (size_t j = 0; j < interpolant->count; j++) {
        if (!(interpolant->xi[j] < -1e-290))
            return false;
        g[j] = log(-interpolant->xi[j]) + 2 * interpolant->excess[j] * interpolant->gap;
    }
    find_coefficients(interpolant->count, g, interpolant->coefficients);
    for (int i = 0; interpolant->excess[0] > 0 && i < 2; i++)
        interpolant->rises[i] = find_rise(interpolant, i ? 0.7 : 0.2);
    return true;
}

static void chebyshev_at(double x, size_t count, double *values) {
    double inside = x > 1 ? 1 - CHORD : x;
    for (size_t m = 0; m < count; m++)
        values[m] = m == 0 ? 1 : m == 1 ? inside : 2 * inside * values[m - 1] - values[m - 2];
    for (size_t m = 0; x > 1 && m < count; m++)
        values[m] = 1 + (x - 1) * (1 - values[m]) / CHORD;
}

/* Also gives the first `count` polynomials there. */
static double weighted_xi(const Interpolant *interpolant, const Atom *atom, size_t count,
                          double *polynomials) {
    double g = -2 * atom->excess * interpolant->gap;
    chebyshev_at(atom->x, count, polynomials);
    for (size_t m = 0; m < interpolant->count && m < count; m++)
        g += interpolant->coefficients[m] * polynomials[m];
    return -atom->weight * exp(g) *
           (atom->depth > 0 ? growth_below(interpolant, interpolant->rises[0], atom->depth) : 1);
}

/* A polynomial through such shares would swing far below zero. Their fourth root, taken as linear
 * between nodes, follows exponential growth from above and survives a share that is zero. */
double interpolant_sum_shares(const Interpolant *interpolant, const Measure *measure,
                              const double *shares) {
    double sum = 0, polynomials[MAX_INTERPOLATION_NODES];
    const double *excess = interpolant->excess;
    for (size_t i = 0; i < measure->count; i++) {
        const Atom *atom = &measure->atoms[i];
        size_t j = 1;
        while (j + 1 < interpolant->count && excess[j] < atom->excess)
            j++;
        double along = clamp((atom->excess - excess[j - 1]) / (excess[j] - excess[j - 1]), 0, 1);
        double root = (1 - along) * sqrt(sqrt(shares[j - 1])) + along * sqrt(sqrt(shares[j]));
        sum += fabs(weighted_xi(interpolant, atom, interpolant->count, polynomials)) * root * root *
               root * root;
    }
    return sum;
}

static double slope_scale(const Interpolant *interpolant, double excess) {
    return 1 + excess / interpolant->knee;
}

void functional_make(const Interpolant *interpolant, const Measure *measure, bool for_slopes,
                     Functional *functional) {
    size_t count = interpolant->count, moments = 2 * count - 1;
    double greatest = 0;
    *functional = (Functional){0};
    for (size_t i = 0; i < measure->count; i++) {
        const Atom *atom = &measure->atoms[i];
        double polynomials[2 * MAX_INTERPOLATION_NODES];
        double term = weighted_xi(interpolant, atom, moments, polynomials) *
                      (for_slopes ? slope_scale(interpolant, atom->excess) : 1);
        for (size_t m = 0; m < moments; m++)
            functional->moments[m] += term * polynomials[m];
        greatest = max(greatest, fabs(term));
        if (atom->x > 1)
            functional->outside += fabs(term) * (atom->x - 1);
        else if (atom->depth > 0)
            functional->below_error += fabs(
                term * (1 - growth_below(interpolant, interpolant->rises[1], atom->depth) /
                                growth_below(interpolant, interpolant->rises[0], atom->depth)));
    }
    functional->is_lumped = greatest > 0.15 * fabs(functional->moments[0]);
    for (size_t j = 0; j < count; j++) {
        for (size_t m = 0; m < count; m++)
            functional->factors[j] += functional->moments[m] * node_share(count, m, j);
        functional->factors[j] /=
            interpolant->xi[j] *
            (for_slopes ? slope_scale(interpolant, interpolant->excess[j]) : 1);
    }
}

/* The polynomial n + j that interpolation misses is taken for n - j, so it costs its coefficient
 * times the difference of their moments. The coefficients are continued from the last ones, at the
 * rate of the upper half, but never faster than a least rate. That is slower for long series, whose
 * fall flattens, and for a sum of few terms, which does not average the misses out. The tail's
 * slope counts as a fifth wrong. */
static double error_of(size_t count, const double *c, const Functional *functional) {
    size_t n = count - 1;
    double last = max(fabs(c[n]), fabs(c[n - 1])), middle = max(fabs(c[n / 2]), fabs(c[n / 2 - 1]));
    double least_rate = n >= 16 ? 0.8 : functional->is_lumped ? 0.75 : 0.5;
    double rate = middle > 0 ? clamp(pow(last / middle, 2 / (double)n), least_rate, 0.9) : 0.9;
    double size = max(fabs(c[n]), rate * max(fabs(c[n - 1]), rate * rate * fabs(c[n - 2]))),
           error = 0;
    for (size_t j = 1; j <= n; j++) {
        size *= rate;
        error += size * fabs(functional->moments[n + j] - functional->moments[n - j]);
    }
    double polynomials[MAX_INTERPOLATION_NODES], slope = 0;
    chebyshev_at(2, count, polynomials);
    for (size_t m = 0; m < count; m++)
        slope += c[m] * (polynomials[m] - 1);
    return error + functional->outside * (0.2 * fabs(slope) + fabs(c[n / 2]) + 0.05 * fabs(c[1]));
}

double functional_error(const Interpolant *interpolant, const Functional *functional) {
    return error_of(interpolant->count, interpolant->coefficients, functional) +
           functional->below_error;
}

double functional_slope_error(const Interpolant *interpolant, const Functional *functional,
                              const double *slopes, size_t stride) {
    double ratios[MAX_INTERPOLATION_NODES] = {0}, coefficients[MAX_INTERPOLATION_NODES] = {0},
           greatest = 0;
    for (size_t j = 0; j < interpolant->count; j++) {
        ratios[j] = slopes[j * stride] /
                    (interpolant->xi[j] * slope_scale(interpolant, interpolant->excess[j]));
        greatest = max(greatest, fabs(ratios[j]));
    }
    find_coefficients(interpolant->count, ratios, coefficients);
    return error_of(interpolant->count, coefficients, functional) +
           greatest * functional_error(interpolant, functional);
}
