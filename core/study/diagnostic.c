#include "study/diagnostic.h"

#include <stdio.h>

#include "base/numbers.h"
#include "logdet/wave.h"
#include "study/surface_doubt.h"
#include "study/value.h"

/* The paper's methods promise three digits, so a smaller subspace may change the result by this
 * much at any tolerance. Its trapezoid rule may be off by the second. */
static const double HARMLESS_SUBSPACE_CHANGE = 2e-3, HARMLESS_RULE_ERROR = 0.01;

static void count(Incidence *incidence, size_t point, double figure, double detail) {
    if (incidence->count++ == 0 || !(figure <= incidence->figure))
        *incidence = (Incidence){incidence->count, point, figure, detail};
}

/* The mean of a exp(-decay t) over t in [0, 1]. */
static double mean_of_decay(double a, double decay) {
    return decay != 0 ? -a * expm1(-decay) / decay : a;
}

/* Xi is close to an exponential between nodes, and beyond the last. Integrating it as one shows how
 * far off the trapezoid rule in exp(-k) is. Across a change of sign Xi is taken as a straight line.
 */
static double trapezoid_deviation(const Series *series, double gap, const Output *energy) {
    double weight, sum = 0, before = 0;
    for (size_t j = 1; j < series->set.count; j++) {
        double q = nodes_trapezoid(series->set, j, &weight), width = q - before;
        double from = series_value(series, j - 1)[VALUE_XI], to = series_value(series, j)[VALUE_XI];
        sum += width * (to == 0         ? mean_of_decay(from, 2 * gap * width)
                        : from / to > 0 ? mean_of_decay(from, log(from / to))
                                        : (from + to) / 2);
        before = q;
    }
    sum = (sum + series_value(series, series->set.count - 1)[VALUE_XI] / (2 * gap)) / (2 * M_PI);
    return sum != 0 ? fabs(energy->value.x - sum) / max(fabs(sum), energy->floor) : 0;
}

/* Relative, in the energy or in any listed value. */
static double subspace_change(const CasimirStudy *study, const Output *outputs) {
    double change = 0;
    for (size_t i = 0;
         i < (study->settings.wavenumber_count ? study->settings.wavenumber_count : 1); i++)
        if (outputs[i].value.x != 0)
            change = max(change, outputs[i].subspace_change /
                                     max(fabs(outputs[i].value.x), outputs[i].floor));
    return change;
}

bool diagnostics_judge(Incidence incidences[DIAGNOSTIC_COUNT], const OutputsJob *job,
                       const PointState *state, const CasimirPoint *point) {
    const CasimirStudy *study = job->study;
    const Series *series = &state->best;
    double tolerance = study->settings.tolerance,
           error_ratio = outputs_error_ratio(study, state->outputs, true);
    double reached = isnan(point->error) ? NAN : error_ratio * tolerance;
    bool met = reached <= tolerance;
    if (!met && isfinite(reached) && surface_doubt_prevails(job, state->outputs))
        count(&incidences[DIAGNOSTIC_SURFACE], job->point, reached, 0);
    else if (!met && state->limit)
        count(&incidences[DIAGNOSTIC_LIMIT], job->point, reached, state->limit);
    else if (!met && !study_is_adaptive(study) && !isnan(point->sources.mesh))
        count(&incidences[DIAGNOSTIC_FIXED], job->point, reached, 0);
    else if (!met)
        count(&incidences[DIAGNOSTIC_UNSETTLED], job->point, reached, 0);
    double change = study_projects(study) ? subspace_change(study, state->outputs) : 0;
    if (change > max(tolerance, HARMLESS_SUBSPACE_CHANGE)) {
        count(&incidences[DIAGNOSTIC_DIMENSION], job->point, change, 0);
        met = false;
    }
    double deviation =
        series->set.kind == NODES_TRAPEZOID
            ? trapezoid_deviation(series, point->gap, &state->outputs[INTEGRAL_ENERGY])
            : 0;
    if (deviation > max(tolerance, HARMLESS_RULE_ERROR))
        count(&incidences[DIAGNOSTIC_TRAPEZOID], job->point, deviation, 0);
    bool underflow = point->energy == 0;
    for (size_t j = 0; j < study->settings.wavenumber_count; j++) {
        const double *value = series_value(series, j);
        underflow |= value[VALUE_MAGNITUDE] == 0;
        if (value[VALUE_RESONANCE_GAIN] > RESONANT_GAIN && (!met || !study_is_adaptive(study)))
            count(&incidences[DIAGNOSTIC_RESONANCE], job->point, value[VALUE_RESONANCE_GAIN],
                  point->nodes[j].k);
    }
    bool is_static = series->set.kind == NODES_KRIGING && series->set.count == 1;
    if (underflow)
        count(&incidences[is_static ? DIAGNOSTIC_NO_TERM : DIAGNOSTIC_UNDERFLOW], job->point,
              point->gap, 0);
    return met;
}

static void describe(const CasimirStudy *study, Diagnostic diagnostic, const Incidence *incidence,
                     const char *where, Texts *warnings) {
    char missed[160];
    if (isnan(incidence->figure))
        snprintf(missed, sizeof missed,
                 "The error could not be estimated%s: only one %s was computed.", where,
                 study_is_meshless(study) ? "level" : "mesh level");
    else
        snprintf(missed, sizeof missed, "The tolerance was not met%s: the relative error is %.1e.",
                 where, incidence->figure);
    switch (diagnostic) {
    case DIAGNOSTIC_LIMIT:
        texts_add(warnings, "%s %s", missed, limit_advice(study, (Limit)incidence->detail));
        break;
    case DIAGNOSTIC_FIXED:
        texts_add(warnings,
                  "%s It comes from the mesh sizes that the job fixes. Use smaller ones, or the "
                  "discretization \"auto\".",
                  missed);
        break;
    case DIAGNOSTIC_SURFACE:
        texts_add(
            warnings,
            "%s The mesh's vertices do not fix its smooth surface more closely. Export a finer "
            "mesh or second-order triangles, or loosen the tolerance. If the body has a blunt edge "
            "or point, lower \"crease_degrees\".",
            missed);
        break;
    case DIAGNOSTIC_UNSETTLED:
        texts_add(warnings,
                  study_is_meshless(study)
                      ? "%s The frequency rule did not settle. Loosen the tolerance."
                      : "%s The frequency rule or the solver did not settle, or the value is what "
                        "is left of terms that cancel. Loosen the tolerance, or "
                        "leave the solver and the discretization at \"auto\".",
                  missed);
        break;
    case DIAGNOSTIC_DIMENSION:
        texts_add(
            warnings,
            "The subspace is too small to trust%s: a smaller one changes the result by %.1e of "
            "itself. Raise solver.dimension, lower solver.threshold, or use the method \"auto\".",
            where, incidence->figure);
        break;
    case DIAGNOSTIC_TRAPEZOID:
        texts_add(warnings,
                  "The trapezoid rule is off by about %.2g%%%s, which the error leaves out. Use "
                  "more nodes, or the quadrature \"auto\".",
                  100 * incidence->figure, where);
        break;
    case DIAGNOSTIC_RESONANCE:
        texts_add(
            warnings,
            "k = %g is near an interior resonance of a body, where its own matrix is nearly "
            "singular and the mesh's error is magnified. Move k a little, or refine the mesh.",
            incidence->detail);
        break;
    case DIAGNOSTIC_NO_TERM:
        texts_add(warnings,
                  "The free energy%s is given as 0: its static term vanishes, and at this "
                  "temperature the field decays by over 1e-20 across the gap in all the others.",
                  where);
        break;
    default:
        texts_add(
            warnings,
            "A value%s is given as 0: it is below 1e-240, as when the field decays fast across "
            "the gap.",
            where);
    }
}

void diagnostics_describe(const Incidence incidences[DIAGNOSTIC_COUNT], const CasimirStudy *study,
                          Texts *warnings) {
    for (int diagnostic = 0; diagnostic < DIAGNOSTIC_COUNT; diagnostic++) {
        const Incidence *incidence = &incidences[diagnostic];
        char where[96] = "";
        if (study->point_count > 1 && incidence->count > 1)
            snprintf(where, sizeof where, " at %zu points, worst at point %zu (gap %.4g)",
                     incidence->count, incidence->point, study_gap(study, incidence->point));
        else if (study->point_count > 1)
            snprintf(where, sizeof where, " at point %zu (gap %.4g)", incidence->point,
                     study_gap(study, incidence->point));
        if (incidence->count)
            describe(study, diagnostic, incidence, where, warnings);
    }
}
