#include "study/frequency/rule.h"

#include "study/value.h"

/* The slopes' knee is at least this over the gap. */
static const double LEAST_SLOPE_KNEE = 0.1;

/* The logarithmic form is kept if its error is below this share of the tolerance, or below this
 * many times the linear form's. A smaller lead of one estimate over the other may be luck. */
static const double NEGLIGIBLE_SHARE = 0.03, LINEAR_LEAD = 3;

static void load_interpolant(const CasimirStudy *study, const Band *band, double gap,
                             const Series *series, Interpolant *interpolant) {
    NodeSet set = series->set;
    *interpolant = (Interpolant){.traits = &study->traits,
                                 .stretch = stretch_of(study, band, set.cutoff),
                                 .count = set.count,
                                 .dirichlet_count = study->dirichlet_count,
                                 .gap = gap};
    interpolant->slope_knee = max(interpolant->stretch.knee, LEAST_SLOPE_KNEE / band->gap);
    for (size_t j = 0; j < set.count; j++) {
        const double *value = series_value(series, j);
        interpolant->excess[j] = nodes_wavenumber(study, band, set, j) - study->settings.mass;
        interpolant->xi[j] = value[VALUE_XI];
        interpolant->magnitudes[j] = max(value[VALUE_MAGNITUDE], fabs(value[VALUE_XI]));
    }
}

/* The error that this form leaves in the energy, or infinity if the values do not allow it. */
static double try_form(FrequencyRule *rule, InterpolantForm form) {
    if (!interpolant_fit(&rule->interpolant, form))
        return INFINITY;
    functional_make(&rule->interpolant, rule->measure, 0, &rule->functional);
    return functional_error(&rule->interpolant, &rule->functional, rule->interpolant.xi, 1)
        .interpolation;
}

/* Leaves the energy's functional. False if Xi has underflowed. */
static bool fit_better_form(FrequencyRule *rule, double tolerance) {
    double logarithmic = try_form(rule, INTERPOLANT_LOGARITHMIC);
    if (logarithmic < NEGLIGIBLE_SHARE * tolerance * fabs(rule->functional.moments[0]))
        return true;
    return LINEAR_LEAD * try_form(rule, INTERPOLANT_LINEAR) < logarithmic ||
           try_form(rule, INTERPOLANT_LOGARITHMIC) < INFINITY;
}

void rule_fit(const CasimirStudy *study, const Band *band, double gap, const Measure *measures,
              const Series *series, FrequencyRule *rule) {
    *rule = (FrequencyRule){.measures = measures,
                            .kriging = {band->kriging, series->set.count, .gap = gap}};
    rule->weights = band->kriging ? rule->kriging.weights : rule->functional.weights;
    if (band->kriging)
        return;
    rule->measure = &measures[INTEGRAL_ENERGY];
    load_interpolant(study, band, gap, series, &rule->interpolant);
    rule->has_underflowed = !fit_better_form(rule, study->settings.tolerance);
}

void rule_weigh(FrequencyRule *rule, Integral integral, int order) {
    if (rule->kriging.kriging) {
        rule->kriging.order = order;
        kriging_weigh(integral, &rule->kriging);
        return;
    }
    bool is_made = rule->measure == &rule->measures[integral] && rule->functional.order == order;
    rule->measure = &rule->measures[integral];
    if (!is_made && !rule->has_underflowed)
        functional_make(&rule->interpolant, rule->measure, order, &rule->functional);
    rule->offset = rule->functional.offset;
}

bool rule_weigh_term(FrequencyRule *rule, double excess) {
    rule->kriging.order = 0;
    if (rule->kriging.kriging)
        return kriging_weigh_term(excess, &rule->kriging);
    Atom atom = {excess, stretch_variable(&rule->interpolant.stretch, excess), 1};
    rule->measure = NULL;
    if (!rule->has_underflowed)
        functional_make(&rule->interpolant, &(Measure){&atom, 1, 1}, 0, &rule->functional);
    return true;
}

RuleError rule_error(const FrequencyRule *rule, const double *values, size_t stride) {
    if (rule->kriging.kriging)
        return (RuleError){kriging_error(&rule->kriging, values, stride), 0};
    return rule->has_underflowed
               ? (RuleError){0}
               : functional_error(&rule->interpolant, &rule->functional, values, stride);
}

double rule_sum_sizes(const FrequencyRule *rule, const double *sizes) {
    if (!rule->kriging.kriging && !rule->has_underflowed)
        return interpolant_sum_sizes(&rule->interpolant, rule->measure, sizes);
    double sum = 0;
    for (size_t j = 0; j < rule->kriging.count; j++)
        sum += fabs(rule->weights[j]) * sizes[j];
    return sum;
}
