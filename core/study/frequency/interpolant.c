#include "study/frequency/interpolant.h"

#include "base/numbers.h"
#include "study/frequency/chebyshev.h"

/* An envelope below this has lost digits to underflow, or its reciprocal would overflow. */
static const double LEAST_ENVELOPE = 1e-290;

/* If Xi underflows at some nodes, it counts as 0 unless it is above this at another. */
static const double LEAST_PEAK = 1e-250;

/* The linear form's g has this many coefficients, and follows Xi exp(2 k gap) down to this share of
 * its greatest size. */
enum { LINEAR_G_COUNT = 2 };
static const double LEAST_FOLLOWED = 1e-2;

/* A measure is lumped if one wavenumber has this share of the sum. */
static const double LUMPED_SHARE = 0.15;

/* The least ratio of one Chebyshev coefficient to the one before that the error assumes. A lumped
 * measure does not average the errors out, the fall of a long series flattens, and parts of Xi with
 * different gaps can hide each other's coefficients. These and the constants above are fitted, and
 * the "rule" families of tests/bench/error_bars.c check them. */
static const double LEAST_RATE = 0.5, LUMPED_RATE = 0.75, LONG_RATE = 0.8, MANY_GAPS_RATE = 0.85;
enum { LONG_SERIES = 17 };

static double decay_exponent(const Interpolant *interpolant, double excess) {
    return 2 * excess * interpolant->gap;
}

static double envelope_at(const Interpolant *interpolant, double excess,
                          const double *polynomials) {
    double exponent = -decay_exponent(interpolant, excess);
    for (size_t m = 0; m < interpolant->g_count; m++)
        exponent += interpolant->g[m] * polynomials[m];
    return exp(exponent);
}

static bool fit_logarithmic(Interpolant *interpolant) {
    double g[MAX_INTERPOLATION_NODES], sign = copysign(1, interpolant->xi[0]);
    for (size_t j = 0; j < interpolant->count; j++) {
        interpolant->envelope[j] = sign * interpolant->xi[j];
        if (!(interpolant->envelope[j] > LEAST_ENVELOPE))
            return false;
        g[j] = log(interpolant->envelope[j]) + decay_exponent(interpolant, interpolant->excess[j]);
    }
    interpolant->g_count = interpolant->count;
    chebyshev_coefficients(interpolant->count, g, interpolant->g);
    return true;
}

/* Each size is averaged with its neighbours, so that a zero of Xi does not pull g down. */
static bool fit_linear(Interpolant *interpolant) {
    size_t n = interpolant->count - 1;
    double sizes[MAX_INTERPOLATION_NODES] = {0}, g[MAX_INTERPOLATION_NODES], peak = 0, greatest = 0;
    for (size_t j = 0; j <= n; j++) {
        sizes[j] =
            interpolant->magnitudes[j] * exp(decay_exponent(interpolant, interpolant->excess[j]));
        peak = max(peak, interpolant->magnitudes[j]);
        greatest = max(greatest, sizes[j]);
    }
    if (!(peak > LEAST_PEAK))
        return false;
    for (size_t j = 0; j <= n; j++) {
        double mean = (sizes[j > 0 ? j - 1 : 1] + 2 * sizes[j] + sizes[j < n ? j + 1 : n - 1]) / 4;
        g[j] = log(max(mean, LEAST_FOLLOWED * greatest));
    }
    interpolant->g_count = LINEAR_G_COUNT;
    chebyshev_coefficients(interpolant->count, g, interpolant->g);
    for (size_t j = 0; j <= n; j++) {
        double polynomials[LINEAR_G_COUNT];
        chebyshev_polynomials(-cos(M_PI * (double)j / (double)n), LINEAR_G_COUNT, polynomials);
        interpolant->envelope[j] =
            max(envelope_at(interpolant, interpolant->excess[j], polynomials), LEAST_ENVELOPE);
    }
    return true;
}

bool interpolant_fit(Interpolant *interpolant, InterpolantForm form) {
    interpolant->form = form;
    if (interpolant->stretch.kind == STRETCH_PLANAR)
        continuation_fit(
            (Samples){interpolant->count, interpolant->excess, interpolant->xi, interpolant->gap},
            interpolant->dirichlet_count, interpolant->below);
    return form == INTERPOLANT_LOGARITHMIC ? fit_logarithmic(interpolant) : fit_linear(interpolant);
}

/* What multiplies E h. */
static double scale_at(const Interpolant *interpolant, const Functional *functional,
                       double excess) {
    double factor = 1 + excess / interpolant->slope_knee;
    return functional->order == 0 ? 1 : functional->order == 1 ? factor : factor * factor;
}

/* Below the first node the polynomials keep the values that they have there. */
static double place_of(const Interpolant *interpolant, const Atom *atom) {
    return max(stretch_place(&interpolant->stretch, atom->u), -1);
}

/* How much Xi at the atom differs from Xi at the first node, if it lies below that. */
static double change_below(const Interpolant *interpolant, const Atom *atom, int fit) {
    const Stretch *stretch = &interpolant->stretch;
    if (stretch->kind != STRETCH_PLANAR || atom->u >= stretch->from)
        return 0;
    return continuation_change(&interpolant->below[fit],
                               stretch_logarithm(stretch->from) - stretch_logarithm(atom->u));
}

void functional_make(const Interpolant *interpolant, const Measure *measure, int order,
                     Functional *functional) {
    size_t count = interpolant->count, moment_count = 2 * count - 1;
    double greatest = 0;
    *functional = (Functional){.order = order};
    for (const Atom *atom = measure->atoms; atom < measure->atoms + measure->count; atom++) {
        double x = place_of(interpolant, atom), polynomials[2 * MAX_INTERPOLATION_NODES];
        chebyshev_polynomials(x, moment_count, polynomials);
        double term = atom->weight * envelope_at(interpolant, atom->excess, polynomials) *
                      scale_at(interpolant, functional, atom->excess);
        for (size_t m = 0; m < moment_count; m++)
            functional->moments[m] += term * polynomials[m];
        greatest = max(greatest, fabs(term));
        functional->tail_moment += fabs(term) * max(x - 1, 0);
        /* The slopes tend to constants even where Xi diverges. */
        if (order > 0)
            continue;
        double change = change_below(interpolant, atom, 0);
        functional->offset += atom->weight * change;
        functional->offset_error +=
            fabs(atom->weight * (change - change_below(interpolant, atom, 1)));
    }
    bool is_lumped = greatest > LUMPED_SHARE * fabs(functional->moments[0]);
    functional->least_rate = interpolant->traits->has_many_gaps ? MANY_GAPS_RATE
                             : count >= LONG_SERIES             ? LONG_RATE
                             : is_lumped                        ? LUMPED_RATE
                                                                : LEAST_RATE;
    chebyshev_weights(count, functional->moments, functional->weights);
    for (size_t j = 0; j < count; j++)
        functional->weights[j] /=
            interpolant->envelope[j] * scale_at(interpolant, functional, interpolant->excess[j]);
}

/* Adds the error of a series that multiplies the envelope, times a factor. */
static void add_series_error(size_t count, const double *coefficients, const Functional *functional,
                             double factor, RuleError *error) {
    error->interpolation +=
        factor *
        chebyshev_aliasing_error(count, coefficients, functional->moments, functional->least_rate);
    error->tail += factor * functional->tail_moment * chebyshev_slope_error(count, coefficients);
}

/* In the logarithmic form an error in g is a relative error in E, and so in every sum. */
RuleError functional_error(const Interpolant *interpolant, const Functional *functional,
                           const double *values, size_t stride) {
    size_t count = interpolant->count;
    double h[MAX_INTERPOLATION_NODES] = {0}, coefficients[MAX_INTERPOLATION_NODES], greatest = 0;
    for (size_t j = 0; j < count; j++) {
        h[j] = values[j * stride] / (interpolant->envelope[j] *
                                     scale_at(interpolant, functional, interpolant->excess[j]));
        greatest = max(greatest, fabs(h[j]));
    }
    chebyshev_coefficients(count, h, coefficients);
    RuleError error = {functional->offset_error, 0};
    add_series_error(count, coefficients, functional, 1, &error);
    if (interpolant->form == INTERPOLANT_LOGARITHMIC)
        add_series_error(count, interpolant->g, functional, greatest, &error);
    return error;
}

/* A polynomial through size / E would swing far below zero. The fourth root of that, taken as
 * linear between nodes, follows exponential growth from above and survives a size that is zero. */
double interpolant_sum_sizes(const Interpolant *interpolant, const Measure *measure,
                             const double *sizes) {
    const double *excess = interpolant->excess;
    double sum = 0, roots[MAX_INTERPOLATION_NODES] = {0}, polynomials[MAX_INTERPOLATION_NODES];
    for (size_t j = 0; j < interpolant->count; j++)
        roots[j] = sqrt(sqrt(sizes[j] / interpolant->envelope[j]));
    for (const Atom *atom = measure->atoms; atom < measure->atoms + measure->count; atom++) {
        size_t j = 1;
        while (j + 1 < interpolant->count && excess[j] < atom->excess)
            j++;
        double along = clamp((atom->excess - excess[j - 1]) / (excess[j] - excess[j - 1]), 0, 1);
        double root = (1 - along) * roots[j - 1] + along * roots[j];
        chebyshev_polynomials(place_of(interpolant, atom), interpolant->g_count, polynomials);
        sum += fabs(atom->weight) * root * root * root * root *
               (envelope_at(interpolant, atom->excess, polynomials) +
                fabs(change_below(interpolant, atom, 0)));
    }
    return sum;
}
