#include "study/frequency/continuation.h"

#include <math.h>

#include "base/numbers.h"

/* The fits take chords from the first node, over these shares of the way in log k to 1 / gap. */
static const double SHORT_CHORD = 0.2, MIDDLE_CHORD = 0.45, LONG_CHORD = 0.7;

/* For D = 1 the rate is 1 / (L + c_1), which is near 1 / log(1 / (k_0 gap)). Noise may take it no
 * farther from that than these factors. */
static const double LEAST_RATE = 0.3, GREATEST_RATE = 1.7;

typedef struct Chord {
    double length; /* in log k */
    double change; /* Xi at the first node, less Xi at the other end */
} Chord;

static double whole_way(Samples samples) {
    return -log(samples.k[0] * samples.gap);
}

static Chord chord_of(Samples samples, double share) {
    size_t j = 1;
    while (j + 1 < samples.count && log(samples.k[j] / samples.k[0]) < share * whole_way(samples))
        j++;
    return (Chord){log(samples.k[j] / samples.k[0]), samples.xi[0] - samples.xi[j]};
}

static Continuation fit_divergence(size_t dirichlet_count, Chord chord) {
    double rise = -expm1(chord.change / (double)(dirichlet_count - 1));
    return (Continuation){dirichlet_count, max(rise, 0) / chord.length, 0};
}

/* Each chord gives change / length = slope + rate change. */
static Continuation fit_limit(Chord near, Chord far, double expected_rate) {
    double rate = expected_rate;
    if (far.change != near.change)
        rate = clamp((far.change / far.length - near.change / near.length) /
                         (far.change - near.change),
                     LEAST_RATE * expected_rate, GREATEST_RATE * expected_rate);
    return (Continuation){1, rate, near.change * (1 / near.length - rate)};
}

void continuation_fit(Samples samples, size_t dirichlet_count, Continuation fits[2]) {
    Chord near = chord_of(samples, SHORT_CHORD), middle = chord_of(samples, MIDDLE_CHORD),
          far = chord_of(samples, LONG_CHORD);
    fits[0] = fits[1] = (Continuation){0};
    if (dirichlet_count > 1) {
        fits[0] = fit_divergence(dirichlet_count, near);
        fits[1] = fit_divergence(dirichlet_count, far);
    } else if (dirichlet_count == 1) {
        fits[0] = fit_limit(near, middle, 1 / whole_way(samples));
        fits[1] = fit_limit(middle, far, 1 / whole_way(samples));
    }
}

double continuation_change(const Continuation *continuation, double depth) {
    if (continuation->dirichlet_count > 1)
        return -(double)(continuation->dirichlet_count - 1) * log1p(continuation->rate * depth);
    return continuation->slope * depth / (1 + continuation->rate * depth);
}
