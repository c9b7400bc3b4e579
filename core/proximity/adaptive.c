#include "proximity/adaptive.h"

#include <math.h>

enum { MOST_INTERVALS = 256 };

/* For the sum of the changes that halving makes, which is several times the error left. */
static const double TOLERANCE = 3e-5;

typedef struct Interval {
    double from, to;
    CasimirProximity halves[2];
    CasimirProximity change; /* from the rule on the whole */
} Interval;

CasimirProximity integral_by_gauss(Integrand integrand, double from, double to) {
    double middle = (from + to) / 2, half = (to - from) / 2;
    CasimirProximity sum = {0, 0};
    for (int i = -1; i <= 1; i++)
        proximity_add(&sum, half * (i ? 5 : 8) / 9,
                      integrand.at(integrand.context, middle + i * sqrt(0.6) * half));
    return sum;
}

static Interval interval_of(Integrand integrand, double from, double to, CasimirProximity whole) {
    double middle = (from + to) / 2;
    Interval interval = {
        from,
        to,
        {integral_by_gauss(integrand, from, middle), integral_by_gauss(integrand, middle, to)},
        whole};
    for (int half = 0; half < 2; half++)
        proximity_add(&interval.change, -1, interval.halves[half]);
    return interval;
}

/* Returns the sum of the intervals' changes, relative to that of their sizes. */
static double find_worst(const Interval *intervals, size_t count, size_t *worst) {
    CasimirProximity size = {0, 0};
    for (size_t i = 0; i < count; i++)
        for (const CasimirProximity *half = intervals[i].halves; half < intervals[i].halves + 2;
             half++)
            proximity_add(&size, 1, (CasimirProximity){fabs(half->energy), fabs(half->force)});
    double sum = 0, greatest = 0;
    for (size_t i = 0; size.energy > 0 && i < count; i++) {
        double change = fabs(intervals[i].change.energy) / size.energy +
                        (size.force > 0 ? fabs(intervals[i].change.force) / size.force : 0);
        sum += change;
        if (change > greatest) {
            greatest = change;
            *worst = i;
        }
    }
    return sum;
}

CasimirProximity integral_adaptive(Integrand integrand, const double *breaks, size_t count) {
    Interval intervals[MOST_INTERVALS];
    size_t used = 0, worst = 0;
    for (size_t i = 1; i < count; i++)
        if (breaks[i] > breaks[i - 1])
            intervals[used++] = interval_of(integrand, breaks[i - 1], breaks[i],
                                            integral_by_gauss(integrand, breaks[i - 1], breaks[i]));
    while (used < MOST_INTERVALS && find_worst(intervals, used, &worst) > TOLERANCE) {
        Interval whole = intervals[worst];
        double middle = (whole.from + whole.to) / 2;
        intervals[worst] = interval_of(integrand, whole.from, middle, whole.halves[0]);
        intervals[used++] = interval_of(integrand, middle, whole.to, whole.halves[1]);
    }
    CasimirProximity sum = {0, 0};
    for (size_t i = 0; i < used; i++)
        for (int half = 0; half < 2; half++)
            proximity_add(&sum, 1, intervals[i].halves[half]);
    return sum;
}
