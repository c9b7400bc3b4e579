#include "study/diagnostic.h"

#include <stdio.h>

#include "base/numbers.h"
#include "logdet/wave.h"
#include "study/value.h"

/* The paper's methods promise three digits, so a smaller doubt is no trouble at any tolerance. */
static const double LEAST_DOUBT = 2e-3;
static const double LEAST_RULE_ERROR = 0.01;

static void count(Tally *tally, size_t point, double figure, double detail) {
    if (tally->count++ == 0 || !(figure <= tally->figure))
        *tally = (Tally){tally->count, point, figure, detail};
}

/* Xi is close to an exponential between nodes, and beyond the last. Integrating it as one shows how
 * far off the trapezoid rule in exp(-k) is. */
static double trapezoid_deviation(const Series *series, double gap, double energy) {
    double weight, sum = 0, before = 0;
    for (size_t j = 1; j < series->set.count; j++) {
        double q = nodes_trapezoid(series->set, j, &weight);
        double from = series_value(series, j - 1)[VALUE_XI], to = series_value(series, j)[VALUE_XI];
        double decay = to < 0 && from < 0 ? log(from / to) : 2 * gap * (q - before);
        sum += from * (q - before) * (decay != 0 ? -expm1(-decay) / decay : 1);
        before = q;
    }
    sum += series_value(series, series->set.count - 1)[VALUE_XI] / (2 * gap);
    return sum != 0 ? fabs(2 * M_PI * energy / sum - 1) : 0;
}

static double greatest_doubt(const CasimirStudy *study, const Output *outputs) {
    double doubt = 0;
    for (size_t i = 0;
         i < (study->settings.wavenumber_count ? study->settings.wavenumber_count : 1); i++)
        if (outputs[i].value.x != 0)
            doubt = max(doubt, outputs[i].doubt / fabs(outputs[i].value.x));
    return doubt;
}

bool diagnostics_judge(Tally tallies[DIAGNOSTIC_COUNT], const OutputsJob *job,
                       const Standing *standing, const CasimirPoint *point) {
    const CasimirStudy *study = job->study;
    const Series *series = &standing->best;
    double tolerance = study->settings.tolerance,
           error_ratio = outputs_error_ratio(study, standing->outputs, true);
    double reached = isnan(point->error) ? NAN : error_ratio * tolerance;
    bool met = reached <= tolerance;
    if (!met && standing->limit)
        count(&tallies[DIAGNOSTIC_LIMIT], job->point, reached, standing->limit);
    else if (!met && !study_is_adaptive(study) && !isnan(point->sources.mesh))
        count(&tallies[DIAGNOSTIC_FIXED], job->point, reached, 0);
    else if (!met)
        count(&tallies[DIAGNOSTIC_UNSETTLED], job->point, reached, 0);
    if (study_projects(study) &&
        greatest_doubt(study, standing->outputs) > max(tolerance, LEAST_DOUBT)) {
        count(&tallies[DIAGNOSTIC_DIMENSION], job->point, greatest_doubt(study, standing->outputs),
              0);
        met = false;
    }
    double deviation = series->set.kind == NODES_TRAPEZOID
                           ? trapezoid_deviation(series, point->gap, point->energy)
                           : 0;
    if (deviation > max(tolerance, LEAST_RULE_ERROR))
        count(&tallies[DIAGNOSTIC_TRAPEZOID], job->point, deviation, 0);
    bool underflow = point->energy == 0;
    for (size_t j = 0; j < study->settings.wavenumber_count; j++) {
        const double *value = series_value(series, j);
        underflow |= value[VALUE_MAGNITUDE] == 0;
        if (study->settings.real_wavenumbers && value[VALUE_DOUBT] > RESONANT_GAIN &&
            (!met || !study_is_adaptive(study)))
            count(&tallies[DIAGNOSTIC_RESONANCE], job->point, value[VALUE_DOUBT],
                  point->nodes[j].k);
    }
    if (underflow)
        count(&tallies[DIAGNOSTIC_UNDERFLOW], job->point, point->gap, 0);
    return met;
}

static void describe(Diagnostic diagnostic, const Tally *tally, const char *where,
                     Texts *warnings) {
    char missed[160];
    if (isnan(tally->figure))
        snprintf(missed, sizeof missed,
                 "The error could not be estimated%s: only one mesh level was computed.", where);
    else
        snprintf(missed, sizeof missed, "The tolerance was not met%s: the relative error is %.1e.",
                 where, tally->figure);
    switch (diagnostic) {
    case DIAGNOSTIC_LIMIT:
        texts_add(warnings, "%s %s", missed, limit_advice((Limit)tally->detail));
        break;
    case DIAGNOSTIC_FIXED:
        texts_add(warnings,
                  "%s It comes from the mesh sizes that the job fixes. Use smaller ones, or the "
                  "discretization \"auto\".",
                  missed);
        break;
    case DIAGNOSTIC_UNSETTLED:
        texts_add(warnings,
                  "%s The frequency rule or the solver did not settle. Loosen the tolerance, or "
                  "leave the solver and the discretization at \"auto\".",
                  missed);
        break;
    case DIAGNOSTIC_DIMENSION:
        texts_add(
            warnings,
            "The subspace is too small to trust%s: a smaller one changes the result by %.1e of "
            "itself. Raise solver.dimension, lower solver.threshold, or use the method \"auto\".",
            where, tally->figure);
        break;
    case DIAGNOSTIC_TRAPEZOID:
        texts_add(warnings,
                  "The trapezoid rule is off by about %.2g%%%s, which the error leaves out. Use "
                  "more nodes, or the quadrature \"auto\".",
                  100 * tally->figure, where);
        break;
    case DIAGNOSTIC_RESONANCE:
        texts_add(
            warnings,
            "k = %g is near an interior resonance of a body, where its own matrix is nearly "
            "singular and the mesh's error is magnified. Move k a little, or refine the mesh.",
            tally->detail);
        break;
    default:
        texts_add(warnings,
                  "A value%s is given as 0: the field decays so fast across the gap that it is "
                  "below 1e-240.",
                  where);
    }
}

void diagnostics_describe(const Tally tallies[DIAGNOSTIC_COUNT], const CasimirStudy *study,
                          Texts *warnings) {
    for (int diagnostic = 0; diagnostic < DIAGNOSTIC_COUNT; diagnostic++) {
        const Tally *tally = &tallies[diagnostic];
        char where[96] = "";
        if (study->point_count > 1 && tally->count > 1)
            snprintf(where, sizeof where, " at %zu points, worst at point %zu (gap %.4g)",
                     tally->count, tally->point, study_gap(study, tally->point));
        else if (study->point_count > 1)
            snprintf(where, sizeof where, " at point %zu (gap %.4g)", tally->point,
                     study_gap(study, tally->point));
        if (tally->count)
            describe(diagnostic, tally, where, warnings);
    }
}
