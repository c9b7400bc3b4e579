#include "job/write/job_parts.h"

#include <math.h>
#include <stdio.h>

#include "job/vocabulary.h"
#include "study/settings.h"

static double sweep_value(const CasimirSweep *sweep, size_t step) {
    return sweep->type == CASIMIR_SWEEP_POSES ? (double)step : sweep->values[step];
}

static void write_moving_bodies(Text *text, const Job *job, const CasimirSweep *sweep) {
    bool moves[JOB_MAX_BODIES] = {false};
    if (sweep->type == CASIMIR_SWEEP_GAP || sweep->type == CASIMIR_SWEEP_SHIFT)
        moves[sweep->body] = true;
    for (size_t i = 0; i < sweep->turn_count; i++)
        moves[sweep->turns[i].body] = true;
    for (size_t i = 0; sweep->poses && i < sweep->count; i++)
        for (size_t j = 0; j < sweep->poses[i].move_count; j++)
            moves[sweep->poses[i].moves[j].body] = true;
    json_open(text, "bodies", '[');
    for (size_t b = 0; b < job->scene_spec.body_count; b++)
        if (moves[b])
            json_string(text, NULL, job->scene_spec.bodies[b].name);
    json_close(text, ']');
}

void write_axes(Text *text, const Job *job) {
    const char *units[] = {[CASIMIR_SWEEP_GAP] = length_unit_of(job),
                           [CASIMIR_SWEEP_SHIFT] = length_unit_of(job),
                           [CASIMIR_SWEEP_ROTATION] = "degrees",
                           [CASIMIR_SWEEP_POSES] = ""};
    json_open(text, "axes", '[');
    for (size_t axis = 0; axis < job->scene_spec.sweep_count; axis++) {
        const CasimirSweep *sweep = &job->scene_spec.sweeps[axis];
        json_open(text, NULL, '{');
        json_string(text, "type", SWEEP_TYPES[sweep->type].name);
        write_moving_bodies(text, job, sweep);
        json_string(text, "unit", units[sweep->type]);
        json_open(text, "values", '[');
        for (size_t step = 0; step < sweep->count; step++)
            json_number(text, NULL, sweep_value(sweep, step));
        json_close(text, ']');
        if (job->pose_labels[axis])
            json_strings(text, "labels", job->pose_labels[axis], sweep->count);
        json_close(text, '}');
    }
    json_close(text, ']');
}

void write_place(Text *text, const Job *job, size_t point) {
    double values[2] = {0};
    const char *labels[2] = {NULL};
    for (size_t axis = job->scene_spec.sweep_count; axis-- > 0;) {
        const CasimirSweep *sweep = &job->scene_spec.sweeps[axis];
        size_t step = point % sweep->count;
        point /= sweep->count;
        values[axis] = sweep_value(sweep, step);
        labels[axis] = job->pose_labels[axis] ? job->pose_labels[axis][step] : NULL;
    }
    json_numbers(text, "sweep", values, job->scene_spec.sweep_count);
    if (!labels[0] && !labels[1])
        return;
    char label[(size_t)2 * JOB_MAX_NAME_BYTES + sizeof ", "];
    snprintf(label, sizeof label, "%s%s%s", labels[0] ? labels[0] : "",
             labels[0] && labels[1] ? ", " : "", labels[1] ? labels[1] : "");
    json_string(text, "label", label);
}

static void write_solver(Text *text, const CasimirSettings *settings) {
    CasimirMethod method = settings->solver.method;
    json_open(text, "solver", '{');
    json_string(text, "method", SOLVER_METHODS[method].name);
    if (method_projects(method)) {
        json_bool(text, "recycle", settings->solver.recycle);
        json_number(text, "dimension", settings->solver.dimension);
        json_number(text, "threshold", settings->solver.threshold);
    }
    if (method == CASIMIR_METHOD_INVERSE_FREE)
        json_number(text, "shift", settings->solver.shift);
    json_close(text, '}');
}

static void write_energy_settings(Text *text, const Job *job) {
    const CasimirSettings *settings = &job->settings;
    json_open(text, "quadrature", '{');
    json_string(text, "type", QUADRATURE_TYPES[settings->quadrature.type].name);
    if (settings->quadrature.type == CASIMIR_QUADRATURE_TRAPEZOID)
        json_number(text, "nodes", settings->quadrature.nodes);
    if (settings->quadrature.cutoff > 0)
        json_number(text, "cutoff", settings->quadrature.cutoff);
    json_close(text, '}');
    json_open(text, "outputs", '[');
    if (settings->force)
        json_string(text, NULL, "force");
    if (settings->torque)
        json_string(text, NULL, "torque");
    if (settings->force_gradient)
        json_string(text, NULL, "force_gradient");
    if (settings->proximity)
        json_string(text, NULL, "proximity");
    json_close(text, ']');
    if (isnan(job->temperature_kelvin))
        json_number(text, "temperature", settings->temperature);
    else
        json_number(text, "temperature_kelvin", job->temperature_kelvin);
    json_number(text, "mass", settings->mass);
    if (settings->trace_exponent > 0)
        json_number(text, "trace_exponent", settings->trace_exponent);
}

void write_settings(Text *text, const Job *job) {
    const CasimirSettings *settings = &job->settings;
    json_open(text, "settings", '{');
    json_string(text, "field", FIELD_NAMES[settings->field]);
    json_number(text, "tolerance", settings->tolerance);
    json_open(text, "discretization", '{');
    json_string(text, "type", DISCRETIZATION_TYPES[settings->discretization.type].name);
    if (settings->discretization.size_count)
        json_numbers(text, "sizes", settings->discretization.sizes,
                     settings->discretization.size_count);
    json_close(text, '}');
    write_solver(text, settings);
    if (settings->wavenumber_count)
        json_numbers(text, settings->real_wavenumbers ? "real_wavenumbers" : "wavenumbers",
                     settings->wavenumbers, settings->wavenumber_count);
    else
        write_energy_settings(text, job);
    json_number(text, "eigenvalues", settings->eigenvalues);
    if (settings->matsubara_terms)
        json_number(text, "matsubara_terms", settings->matsubara_terms);
    if (job->length_unit)
        json_string(text, "length_unit", job->length_unit);
    json_open(text, "limits", '{');
    json_number(text, "memory_bytes", settings->limits.memory_bytes);
    json_number(text, "seconds", settings->limits.seconds);
    json_close(text, '}');
    json_close(text, '}');
}

void write_warnings(Text *text, const Job *job, const char *const *warnings, size_t count) {
    size_t own_count;
    const char *const *own = job_warnings(job, &own_count);
    json_open(text, "warnings", '[');
    for (size_t i = 0; i < own_count + count; i++)
        json_string(text, NULL, i < own_count ? own[i] : warnings[i - own_count]);
    json_close(text, ']');
}
