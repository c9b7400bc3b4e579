#include "study/frequency/measure.h"

#include "base/memory.h"
#include "base/numbers.h"

/* The trapezoid rule in log q converges geometrically, whatever power of q the integrand has. */
static const double LOG_STEP = 0.15;

/* Tolerances below this can take the longest series, whose last terms need a third of that step. */
static const double TIGHT_TOLERANCE = 1e-8;

/* The Matsubara terms f beyond N are the integral from N + 1/2, with Euler and Maclaurin's
 * corrections in central differences there: df / 24 - 17 d^3f / 5760. They change the shares of the
 * terms from N - 1 to N + 2. The next correction is below 1e-11 of the sum at any temperature. */
static const double LAST_SHARES[] = {1 + 17.0 / 5760, 1 - 291.0 / 5760, 291.0 / 5760, -17.0 / 5760};
enum { EXPLICIT_TERMS = 64 };

/* Beyond this k gap, exp(-2 k gap) is below the rounding of any sum. */
static const double REACH = 22;

/* A bound on the ratio of a band's gaps: BAND_RATIO, rounded up. */
static const double BAND_WIDTH = 7;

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

typedef struct Builder {
    Stretch stretch;
    double least, greatest; /* the q below which Xi is constant, and above which it is nothing */
    double step;            /* in log q */
    Measure *measure;
    bool failed;
} Builder;

static void append(Builder *builder, Atom atom) {
    Measure *measure = builder->measure;
    if (array_reserve(&measure->atoms, &measure->capacity, measure->count + 1, sizeof(Atom)))
        measure->atoms[measure->count++] = atom;
    else
        builder->failed = true;
}

static void add_atom(Builder *builder, double q, double weight) {
    const Stretch *stretch = &builder->stretch;
    double excess = frequency_excess(q, stretch->mass);
    if (q <= builder->greatest)
        append(builder, (Atom){excess, stretch_variable(stretch, excess), weight});
}

/* Where Xi diverges at 0 no wavenumber is small enough to stand for all below it. So the rule runs
 * in the stretch's own variable, down to where q^power is exp(-40), far past the least double. */
static void add_planar_rule(Builder *builder, double power, double factor) {
    const Stretch *stretch = &builder->stretch;
    double step = LOG_STEP / 3, first = -log(40 / power),
           last = log1p(builder->greatest / stretch->knee) + 1;
    for (int i = 0; first + i * step < last; i++) {
        double u = first + i * step, logarithm = log(stretch->knee) + stretch_logarithm(u);
        if (logarithm < log(builder->greatest))
            append(builder, (Atom){exp(logarithm), u,
                                   factor * step * (1 + exp(-u)) * exp(power * logarithm)});
    }
}

/* The weight of q^(power - 1) dq at step `index` of the rule; the first takes all below it too. */
static double power_weight(const Builder *builder, double power, int index, double *q) {
    *q = builder->least * exp(builder->step * index);
    return builder->step * pow(*q, power) / (index == 0 ? -expm1(-builder->step * power) : 1);
}

static int step_count(const Builder *builder) {
    return (int)(log(builder->greatest / builder->least) / builder->step) + 1;
}

/* The Matsubara sum, at a wavenumber `along` the cylinders. */
static void add_thermal_sum(Builder *builder, double temperature, double along, double factor) {
    double spacing = 2 * M_PI * temperature, q;
    for (int n = 0; n <= EXPLICIT_TERMS + 2; n++) {
        double share = n == 0                   ? 0.5
                       : n < EXPLICIT_TERMS - 1 ? 1
                                                : LAST_SHARES[n - EXPLICIT_TERMS + 1];
        add_atom(builder, hypot(n * spacing, along), factor * temperature * share);
    }
    for (int i = 0; i < step_count(builder); i++) {
        double weight = power_weight(builder, 1, i, &q);
        add_atom(builder, hypot(q + (EXPLICIT_TERMS + 0.5) * spacing, along),
                 factor * weight / (2 * M_PI));
    }
}

/* About the greatest distance in the scene, at the band's widest gap. */
static double scene_length(const CasimirStudy *study, const Band *band) {
    return study->size + BAND_WIDTH * band->gap;
}

/* A medium makes Xi fall sooner, and materials can vary far below the geometry's wavenumbers. An
 * energy hardly weighs those, but a trace can. */
static void allow_for_materials(const CasimirStudy *study, const Band *band, Integral integral,
                                Builder *builder) {
    const FrequencyTraits *traits = &study->traits;
    double reach = builder->greatest;
    while (frequency_traits_decay(traits, builder->greatest) < reach)
        builder->greatest *= 2;
    while (frequency_traits_decay(traits, builder->greatest * exp(-LOG_STEP)) > reach)
        builder->greatest *= exp(-LOG_STEP);
    builder->least = min(builder->least, 1e-10 * builder->greatest);
    if (integral == INTEGRAL_TRACE)
        builder->least = min(
            builder->least, 1e-7 * frequency_traits_least_scale(traits, scene_length(study, band)));
}

bool measure_make(const CasimirStudy *study, const Band *band, Integral integral,
                  Measure *measure) {
    const CasimirSettings *settings = &study->settings;
    Builder builder = {.stretch = stretch_of(study, band, 0), .measure = measure};
    double reach = (REACH + settings->trace_exponent + 2 * stretch_dipole_extension(study, band)) /
                   band->gap,
           q;
    bool is_tight = settings->tolerance < TIGHT_TOLERANCE && !study->traits.has_real_materials;
    builder.step = is_tight ? LOG_STEP / 3 : LOG_STEP;
    builder.least = 1e-9 / scene_length(study, band);
    builder.greatest = sqrt(reach * (reach + 2 * settings->mass));
    if (study->traits.has_real_materials)
        allow_for_materials(study, band, integral, &builder);
    bool thermal = settings->temperature > 0 && integral != INTEGRAL_TRACE;
    if (builder.stretch.kind == STRETCH_PLANAR && !thermal) {
        add_planar_rule(&builder, power_of(study, integral), integral_density(study, integral, 1));
        return !builder.failed;
    }
    /* In two dimensions only the mass stops Xi's fall, and a trace can weigh all of that fall. */
    if (study->dimension == 2 && integral == INTEGRAL_TRACE)
        builder.least = min(builder.least, 1e-6 * settings->mass);
    if (thermal && integral == INTEGRAL_ENERGY) {
        add_thermal_sum(&builder, settings->temperature, 0, 1);
        return !builder.failed;
    }
    for (int i = 0; i < step_count(&builder); i++) {
        double weight = power_weight(&builder, thermal ? 1 : power_of(study, integral), i, &q);
        if (thermal)
            add_thermal_sum(&builder, settings->temperature, q, weight / M_PI);
        else
            add_atom(&builder, q, weight * integral_density(study, integral, 1));
    }
    return !builder.failed;
}

bool measures_make(const CasimirStudy *study, const Band *band, Measure measures[INTEGRAL_COUNT]) {
    for (int integral = 0; integral < INTEGRAL_COUNT; integral++)
        if (integral_is_wanted(study, integral) &&
            !measure_make(study, band, integral, &measures[integral]))
            return false;
    return true;
}

void measures_clear(Measure measures[INTEGRAL_COUNT]) {
    for (int integral = 0; integral < INTEGRAL_COUNT; integral++)
        free(measures[integral].atoms);
}
