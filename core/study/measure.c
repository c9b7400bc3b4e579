#include "study/measure.h"

#include "base/memory.h"
#include "base/numbers.h"

/* The trapezoid rule in log q converges geometrically, whatever power of q the integrand has. */
static const double LOG_STEP = 0.15;

/* Matsubara terms beyond this many are an integral, with Euler and Maclaurin's first correction.
 * The second is below 1e-8 of the sum at any temperature. */
enum { EXPLICIT_TERMS = 64 };

bool integral_is_wanted(const CasimirStudy *study, Integral integral) {
    if (study->settings.wavenumber_count)
        return false;
    return integral == INTEGRAL_TRACE ? study->settings.trace_exponent > 0
                                      : integral == INTEGRAL_ENERGY || study->dimension == 2;
}

static double power_of(const CasimirStudy *study, Integral integral) {
    return integral == INTEGRAL_TRACE    ? study->settings.trace_exponent
           : integral == INTEGRAL_ENERGY ? 1
                                         : 2;
}

double integral_density(const CasimirStudy *study, Integral integral, double q) {
    double s = power_of(study, integral);
    if (integral != INTEGRAL_TRACE)
        return pow(q, s - 1) / (2 * M_PI * s);
    return fmod(s, 2) == 0 ? 0 : s / M_PI * sin(M_PI * s / 2) * pow(q, s - 1);
}

typedef struct Making {
    Stretch stretch;
    double least, greatest; /* the q below which Xi is constant, and above which it is nothing */
    Measure *measure;
    bool failed;
} Making;

static void append(Making *making, Atom atom) {
    Measure *measure = making->measure;
    if (array_reserve(&measure->atoms, &measure->capacity, measure->count + 1, sizeof(Atom)))
        measure->atoms[measure->count++] = atom;
    else
        making->failed = true;
}

static void add_atom(Making *making, double q, double weight) {
    const Stretch *stretch = &making->stretch;
    double excess = q > 0 ? q * q / (hypot(q, stretch->mass) + stretch->mass) : 0;
    if (q <= making->greatest)
        append(making,
               (Atom){excess, stretch_place(stretch, log1p(excess / stretch->knee)), 0, weight});
}

/* Where Xi diverges at 0 no wavenumber is small enough to stand for all below it. So the rule runs
 * in the stretch's own variable, down to where q^power is exp(-40), far past the least double. */
static void add_logarithmic_rule(Making *making, double power, double factor) {
    const Stretch *stretch = &making->stretch;
    double step = LOG_STEP / 3, first = -log(40 / power),
           last = log1p(making->greatest / stretch->knee) + 1;
    for (int i = 0; first + i * step < last; i++) {
        double u = first + i * step, logarithm = log(stretch->knee) + stretch_logarithm(u);
        if (logarithm < log(making->greatest))
            append(making, (Atom){exp(logarithm), max(stretch_place(stretch, u), -1),
                                  max(stretch_logarithm(stretch->from) - stretch_logarithm(u), 0),
                                  factor * step * (1 + exp(-u)) * exp(power * logarithm)});
    }
}

/* The weight of q^(power - 1) dq at step `index` of the rule; the first takes all below it too. */
static double power_weight(const Making *making, double power, int index, double *q) {
    *q = making->least * exp(LOG_STEP * index);
    return LOG_STEP * pow(*q, power) / (index == 0 ? -expm1(-LOG_STEP * power) : 1);
}

static int step_count(const Making *making) {
    return (int)(log(making->greatest / making->least) / LOG_STEP) + 1;
}

/* The Matsubara sum, at a wavenumber `along` the cylinders. */
static void add_thermal_sum(Making *making, double temperature, double along, double factor) {
    double spacing = 2 * M_PI * temperature, q;
    for (int n = 0; n <= EXPLICIT_TERMS + 1; n++) {
        double share = n == 0                ? 0.5
                       : n < EXPLICIT_TERMS  ? 1
                       : n == EXPLICIT_TERMS ? 23.0 / 24
                                             : 1.0 / 24;
        add_atom(making, hypot(n * spacing, along), factor * temperature * share);
    }
    for (int i = 0; i < step_count(making); i++) {
        double weight = power_weight(making, 1, i, &q);
        add_atom(making, hypot(q + (EXPLICIT_TERMS + 0.5) * spacing, along),
                 factor * weight / (2 * M_PI));
    }
}

bool measure_make(const CasimirStudy *study, const Band *band, Integral integral,
                  Measure *measure) {
    const CasimirSettings *settings = &study->settings;
    Making making = {.stretch = stretch_of(study, band), .measure = measure};
    double reach = (22 + settings->trace_exponent) / band->gap, q;
    making.least = 1e-9 / (study->size + 7 * band->gap);
    making.greatest = sqrt(reach * (reach + 2 * settings->mass));
    if (making.stretch.logarithmic) {
        add_logarithmic_rule(&making, power_of(study, integral),
                             integral_density(study, integral, 1));
        return !making.failed;
    }
    /* In two dimensions only the mass stops Xi's fall, and a trace can weigh all of that fall. */
    if (study->dimension == 2 && integral == INTEGRAL_TRACE)
        making.least = min(making.least, 1e-6 * settings->mass);
    bool thermal = settings->temperature > 0 && integral != INTEGRAL_TRACE;
    if (thermal && integral == INTEGRAL_ENERGY) {
        add_thermal_sum(&making, settings->temperature, 0, 1);
        return !making.failed;
    }
    for (int i = 0; i < step_count(&making); i++) {
        double weight = power_weight(&making, thermal ? 1 : power_of(study, integral), i, &q);
        if (thermal)
            add_thermal_sum(&making, settings->temperature, q, weight / M_PI);
        else
            add_atom(&making, q, weight * integral_density(study, integral, 1));
    }
    return !making.failed;
}
