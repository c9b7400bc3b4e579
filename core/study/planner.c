/* From the stored values to the next tasks and the result so far. */
#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "study/early_nodes.h"
#include "study/forecast.h"
#include "study/lifting.h"
#include "study/proximity.h"
#include "study/report.h"
#include "study/span_choice.h"
#include "study/value.h"

typedef struct Planning {
    CasimirStudy *study;
    TaskList tasks;
    Report report;
    CasimirPlan *plan;
} Planning;

/* The share of the tolerance that the trapezoid rule may leave beyond its cut-off. */
static const double TAIL_SHARE = 0.1;

/* The paper's fit: with |Xi| <= C exp(-2 k gap), the integral beyond the cut-off is
 * C exp(-2 cutoff gap) / (2 gap), and the whole is about max|Xi| / (2 gap). 0 until it is known. */
static double fit_cutoff(Planning *planning, const Band *band) {
    const CasimirStudy *study = planning->study;
    Series fit =
        task_list_fetch(&planning->tasks, band, 0, 0, (NodeSet){NODES_FIT, 3, 0}, ALL_NODES);
    if (!fit.values)
        return 0;
    double gap = study_gap(study, band->points[0]), bound = 0, greatest = 0;
    for (size_t j = 0; j < fit.set.count; j++) {
        double magnitude = series_value(&fit, j)[VALUE_MAGNITUDE];
        bound = max(bound, magnitude * exp(2 * (double)j * gap / band->gap));
        greatest = max(greatest, magnitude);
    }
    free(fit.values);
    double rise = greatest > 0 ? bound / greatest : 1;
    /* Rounded, so that the last digits of the fit do not move the nodes. */
    double excess = (ceil(log(rise / (TAIL_SHARE * study->settings.tolerance))) / 2 +
                     stretch_dipole_extension(study, band)) /
                    gap;
    return min(sqrt(excess * (excess + 2 * study->settings.mass)), GREATEST_CUTOFF);
}

/* Takes the counts of the nodes that the point has asked for. */
static Standing standing_of(Planning *planning, const PointState *state) {
    const CasimirStudy *study = planning->study;
    Standing standing = {.has_last_level = state->has_last_level, .finished = state->finished};
    memcpy(standing.asked, planning->tasks.asked, sizeof standing.asked);
    memset(planning->tasks.asked, 0, sizeof standing.asked);
    if (state->best.values && !state->finished) {
        standing.judged_level = state->best.level;
        standing.error =
            outputs_error_ratio(study, state->outputs, false) * study->settings.tolerance;
    }
    return standing;
}

static CasimirStatus plan_points(Planning *planning, Band *band, NodeSet first,
                                 const Measure *measures, Forecast *forecast, CasimirError *error) {
    Output *outputs = array_create(outputs_count(planning->study), sizeof *outputs);
    CasimirStatus status = outputs ? CASIMIR_OK : fail_no_memory(error);
    const BandNodes nodes = {first,
                             lifting_applies(planning->study)
                                 ? lifting_heaviest_nodes(planning->study, band, measures, first)
                                 : ALL_NODES};
    for (size_t rank = 0; !status && rank < band->count; rank++) {
        OutputsJob job = {planning->study, band, band->points[rank], measures};
        PointState state = {.outputs = outputs};
        status = refine_point(&planning->tasks, band, rank, &job, nodes, &state, error);
        if (!status && !report_point(&planning->report, &job, &state))
            status = fail_no_memory(error);
        if (!status && !state.best.values && first.kind == NODES_LISTED &&
            !early_nodes_report(planning->tasks.store, &job, first, planning->report.result))
            status = fail_no_memory(error);
        if (!status) {
            Standing standing = standing_of(planning, &state);
            status =
                forecast_add_point(planning->study, band, job.point, &standing, forecast, error);
        }
        free(state.best.values);
    }
    free(outputs);
    return status;
}

static CasimirStatus plan_band(Planning *planning, Band *band, CasimirError *error) {
    CasimirStudy *study = planning->study;
    if (span_choose(study, band, planning->tasks.store, error))
        return error->status;
    NodeSet first = nodes_first(study, band, study->settings.quadrature.cutoff);
    if (first.kind == NODES_TRAPEZOID && first.cutoff == 0)
        first.cutoff = fit_cutoff(planning, band);
    Measure measures[INTEGRAL_COUNT] = {0};
    CasimirStatus status = first.kind != NODES_CHEBYSHEV || measures_make(study, band, measures)
                               ? CASIMIR_OK
                               : fail_no_memory(error);
    Forecast forecast = {0};
    if (!status)
        status = first.kind != NODES_TRAPEZOID || first.cutoff > 0
                     ? plan_points(planning, band, first, measures, &forecast, error)
                     : forecast_make(study, band, &forecast, error);
    planning->plan->nodes_total += (size_t)round(forecast_tasks(&forecast, band));
    planning->plan->seconds_left += forecast_seconds(&forecast, band);
    measures_clear(measures);
    return status;
}

CasimirStatus casimir_study_plan(CasimirStudy *study, const CasimirStore *store, CasimirPlan **plan,
                                 CasimirError *error) {
    Planning planning = {.study = study,
                         .tasks = {.study = study, .store = store},
                         .plan = calloc(1, sizeof(CasimirPlan))};
    *plan = NULL;
    if (!planning.plan)
        return fail_no_memory(error);
    CasimirStatus status =
        report_begin(&planning.report, study) ? CASIMIR_OK : fail_no_memory(error);
    planning.plan->result = planning.report.result;
    for (size_t b = 0; !status && b < study->band_count; b++)
        status = plan_band(&planning, &study->bands[b], error);
    if (!status &&
        !(task_list_write_tasks(&planning.tasks, planning.plan) &&
          report_finish(&planning.report) && proximity_plan(study, store, planning.plan)))
        status = fail_no_memory(error);
    free(planning.tasks.lookups);
    if (status)
        casimir_plan_destroy(planning.plan);
    else
        *plan = planning.plan;
    return status;
}
