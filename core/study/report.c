#include "study/report.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "study/level.h"
#include "study/matsubara_terms.h"
#include "study/meshless.h"
#include "study/value.h"

bool report_begin(Report *report, const CasimirStudy *study) {
    *report = (Report){.study = study, .result = calloc(1, sizeof(CasimirResult))};
    CasimirResult *result = report->result;
    if (result)
        result->points = array_create(study->point_count, sizeof(CasimirPoint));
    if (!result || !result->points)
        return false;
    result->point_count = study->point_count;
    result->scheme = study->scheme;
    for (size_t i = 0; i < study->point_count; i++) {
        const CasimirScenePoint *placed = casimir_scene_point(study->scene, i);
        result->points[i] = (CasimirPoint){.sweep = {placed->sweep[0], placed->sweep[1]},
                                           .gap = placed->gap,
                                           .energy = NAN,
                                           .error = NAN,
                                           .sources = {NAN, NAN, NAN, NAN},
                                           .provisional = true,
                                           .trace = NAN,
                                           .trace_error = NAN,
                                           .energy_per_length = NAN,
                                           .energy_per_length_error = NAN,
                                           .mesh_sizes = {NAN, NAN},
                                           .cutoff = NAN,
                                           .force_gradient = NAN,
                                           .force_gradient_error = NAN,
                                           .proximity = {NAN, NAN},
                                           .energy_per_area = NAN,
                                           .energy_per_area_error = NAN,
                                           .pressure = NAN,
                                           .pressure_error = NAN};
    }
    return true;
}

/* A mesh that the planner chose, but could not compare with another, leaves no error to claim. */
static double claimed_error(const CasimirStudy *study, const Output *output) {
    bool should_have_mesh = level_count(study) > 1;
    return should_have_mesh && isnan(output->errors.mesh) ? NAN : output_error(output);
}

static bool write_nodes(const OutputsJob *job, const PointState *state, CasimirPoint *point) {
    const CasimirStudy *study = job->study;
    const Series *series = &state->best;
    point->nodes = array_create(series->set.count, sizeof(CasimirNode));
    if (!point->nodes)
        return false;
    point->node_count = series->set.count;
    for (size_t j = 0; j < point->node_count; j++) {
        const double *value = series_value(series, j);
        CasimirNode *node = &point->nodes[j];
        *node = (CasimirNode){nodes_wavenumber(study, job->band, series->set, j),
                              value[VALUE_XI],
                              NAN,
                              (size_t)value[VALUE_DIMENSION],
                              0,
                              NULL};
        if (series->set.kind == NODES_LISTED)
            node->error = claimed_error(study, &state->outputs[j]);
        size_t listed =
            min_size((size_t)study->settings.eigenvalues,
                     node->subspace_dimension ? node->subspace_dimension : point->unknowns);
        node->eigenvalues = listed ? array_create(listed, sizeof(double)) : NULL;
        if (listed && !node->eigenvalues)
            return false;
        for (; node->eigenvalue_count < listed; node->eigenvalue_count++)
            node->eigenvalues[node->eigenvalue_count] =
                value[VALUE_EIGENVALUES + node->eigenvalue_count];
    }
    return true;
}

static CasimirLoad *make_loads(const CasimirStudy *study, const Output *first) {
    size_t count = study->body_count + study->has_plane;
    CasimirLoad *loads = array_create(count, sizeof *loads);
    for (size_t b = 0; loads && b < count; b++) {
        Vec3 value = first[2 * b].value;
        /* Adding zero turns -0 into 0. */
        loads[study->scene_bodies[b]] = (CasimirLoad){{value.x + 0.0, value.y + 0.0, value.z + 0.0},
                                                      claimed_error(study, &first[2 * b])};
    }
    return loads;
}

static bool write_outputs(const CasimirStudy *study, const Output *outputs, CasimirPoint *point) {
    const Output *leading = outputs;
    for (size_t j = 0; j < study->settings.wavenumber_count; j++)
        leading = output_error(&outputs[j]) > output_error(leading) ? &outputs[j] : leading;
    point->error = claimed_error(study, leading);
    point->sources = leading->errors;
    if (study->settings.wavenumber_count)
        return true;
    point->energy = outputs[INTEGRAL_ENERGY].value.x;
    point->cutoff = point->nodes[point->node_count - 1].k;
    if (outputs[INTEGRAL_TRACE].wanted) {
        point->trace = outputs[INTEGRAL_TRACE].value.x;
        point->trace_error = claimed_error(study, &outputs[INTEGRAL_TRACE]);
    }
    if (outputs[INTEGRAL_PER_LENGTH].wanted) {
        point->energy_per_length = outputs[INTEGRAL_PER_LENGTH].value.x;
        point->energy_per_length_error = claimed_error(study, &outputs[INTEGRAL_PER_LENGTH]);
    }
    if (study->settings.force_gradient) {
        const Output *gradient = &outputs[outputs_count(study) - 1];
        point->force_gradient = gradient->value.x + 0.0;
        point->force_gradient_error = claimed_error(study, gradient);
    }
    point->forces = study->settings.force ? make_loads(study, outputs + INTEGRAL_COUNT) : NULL;
    point->torques =
        study->settings.torque ? make_loads(study, outputs + INTEGRAL_COUNT + 1) : NULL;
    return (point->forces || !study->settings.force) && (point->torques || !study->settings.torque);
}

bool report_point(Report *report, const OutputsJob *job, const PointState *state) {
    const CasimirStudy *study = report->study;
    CasimirPoint *point = &report->result->points[job->point];
    if (!state->best.values)
        return true;
    const Level *level = &job->band->levels[state->best.level];
    point->unknowns = level->unknowns;
    point->level = state->best.level;
    point->degree = level->degree;
    point->method = level->method;
    for (int l = 0; study->settings.discretization.type == CASIMIR_DISCRETIZATION_UNIFORM &&
                    l < level_count(study);
         l++)
        point->mesh_sizes[l] = level_mesh_size(study, &job->band->levels[l]);
    if (!write_nodes(job, state, point) || !matsubara_terms_list(job, &state->best, point) ||
        !write_outputs(study, state->outputs, point))
        return false;
    point->provisional = !state->finished;
    point->converged = state->finished && diagnostics_judge(report->incidences, job, state, point);
    if (study->scheme == CASIMIR_SCHEME_LIFSHITZ)
        meshless_report_per_area(study, job->point, point);
    return true;
}

bool report_finish(Report *report) {
    Texts warnings = {0};
    texts_add_all(&warnings, &report->study->warnings);
    diagnostics_describe(report->incidences, report->study, &warnings);
    report->result->warnings = warnings.items;
    report->result->warning_count = warnings.count;
    return !warnings.failed;
}

void casimir_result_destroy(CasimirResult *result) {
    if (!result)
        return;
    for (size_t i = 0; i < result->point_count; i++) {
        CasimirPoint *point = &result->points[i];
        for (size_t j = 0; j < point->node_count; j++)
            free(point->nodes[j].eigenvalues);
        free(point->nodes);
        free(point->terms);
        free(point->forces);
        free(point->torques);
    }
    texts_clear(&(Texts){.items = result->warnings, .count = result->warning_count});
    free(result->points);
    free(result);
}
