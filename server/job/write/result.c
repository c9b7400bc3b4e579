/* The result as JSON. Which members a point has depends on the job alone: one that is not yet
 * known is null. */
#include <stdio.h>

#include "job/documents.h"
#include "job/si.h"
#include "job/vocabulary.h"
#include "job/write/job_parts.h"

/* What one natural unit is worth. A torque is an energy, and an energy per length a force. */
typedef struct Scale {
    double energy, force, length;
} Scale;

/* Their results are per area. */
static bool has_two_planes(const Job *job) {
    const CasimirBody *bodies = job->scene_spec.bodies;
    return bodies[0].shape.type == CASIMIR_PLANE && bodies[1].shape.type == CASIMIR_PLANE;
}

static void write_loads(Text *text, const Job *job, const char *key, const char *errors_key,
                        const CasimirLoad *loads, double scale) {
    const CasimirSceneSpec *scene = &job->scene_spec;
    if (!loads) {
        json_raw(text, key, "null");
        json_raw(text, errors_key, "null");
        return;
    }
    json_open(text, key, '{');
    for (size_t b = 0; b < scene->body_count; b++) {
        const double *value = loads[b].value;
        json_numbers(text, scene->bodies[b].name,
                     (double[]){scale * value[0], scale * value[1], scale * value[2]}, 3);
    }
    json_close(text, '}');
    json_open(text, errors_key, '{');
    for (size_t b = 0; b < scene->body_count; b++)
        json_number(text, scene->bodies[b].name, scale * loads[b].error);
    json_close(text, '}');
}

static void write_energies(Text *text, const Job *job, const CasimirPoint *point, Scale scale) {
    json_number(text, "energy", scale.energy * point->energy);
    json_number(text, "error", scale.energy * point->error);
    if (job->scene_spec.dimension == 2) {
        json_number(text, "energy_per_length", scale.force * point->energy_per_length);
        json_number(text, "energy_per_length_error", scale.force * point->energy_per_length_error);
    }
    double area = scale.length * scale.length;
    if (has_two_planes(job)) {
        json_number(text, "energy_per_area", scale.energy / area * point->energy_per_area);
        json_number(text, "energy_per_area_error",
                    scale.energy / area * point->energy_per_area_error);
        json_number(text, "pressure", scale.force / area * point->pressure);
        json_number(text, "pressure_error", scale.force / area * point->pressure_error);
    } else if (job->settings.force)
        write_loads(text, job, "forces", "force_errors", point->forces, scale.force);
    if (job->settings.torque)
        write_loads(text, job, "torques", "torque_errors", point->torques, scale.energy);
    if (job->settings.force_gradient) {
        double unit = scale.force / scale.length / (has_two_planes(job) ? area : 1);
        json_number(text, "force_gradient", unit * point->force_gradient);
        json_number(text, "force_gradient_error", unit * point->force_gradient_error);
    }
    if (job->settings.proximity) {
        json_open(text, "proximity", '{');
        json_number(text, "energy", scale.energy * point->proximity.energy);
        json_number(text, "force", scale.force * point->proximity.force);
        json_close(text, '}');
    }
}

static void write_si(Text *text, const Job *job, const CasimirPoint *point) {
    double joules = HBAR_C_JOULE_METRES / job->metres;
    json_open(text, "si", '{');
    json_number(text, "gap", point->gap * job->metres);
    if (!job->settings.wavenumber_count)
        write_energies(text, job, point, (Scale){joules, joules / job->metres, job->metres});
    json_close(text, '}');
}

static void write_error_sources(Text *text, CasimirErrorSources sources) {
    static const char *const NAMES[] = {"mesh", "frequency", "integration", "solver"};
    const double errors[] = {sources.mesh, sources.frequency, sources.integration, sources.solver};
    json_open(text, "error_sources", '{');
    for (size_t i = 0; i < 4; i++)
        json_number(text, NAMES[i], errors[i]);
    json_close(text, '}');
    json_open(text, "errors_left_out", '[');
    for (size_t i = 0; i < 4; i++)
        if (!isfinite(errors[i]))
            json_string(text, NULL, NAMES[i]);
    json_close(text, ']');
}

static void write_chosen_settings(Text *text, const Job *job, const CasimirPoint *point) {
    size_t size_count = job->settings.discretization.size_count;
    json_open(text, "settings", '{');
    if (point->unknowns) {
        json_number(text, "level", point->level);
        json_number(text, "degree", point->degree);
    }
    if (point->method != CASIMIR_METHOD_AUTO)
        json_string(text, "solver", SOLVER_METHODS[point->method].name);
    if (size_count && isfinite(point->mesh_sizes[size_count - 1]))
        json_numbers(text, "mesh_sizes", point->mesh_sizes, size_count);
    if (isfinite(point->cutoff))
        json_number(text, "cutoff", point->cutoff);
    json_close(text, '}');
}

static void write_node(Text *text, const CasimirNode *node, bool has_error) {
    json_open(text, NULL, '{');
    json_number(text, "k", node->k);
    json_number(text, "value", node->value);
    if (has_error)
        json_number(text, "error", node->error);
    if (node->subspace_dimension)
        json_number(text, "subspace_dimension", (double)node->subspace_dimension);
    if (node->eigenvalue_count)
        json_numbers(text, "eigenvalues", node->eigenvalues, node->eigenvalue_count);
    json_close(text, '}');
}

static void write_nodes(Text *text, const CasimirSettings *settings, const CasimirPoint *point) {
    json_open(text, settings->real_wavenumbers ? "spectral_shift" : "xi", '[');
    for (size_t j = 0; j < point->node_count; j++)
        write_node(text, &point->nodes[j], settings->wavenumber_count > 0);
    for (size_t j = point->node_count; j < settings->wavenumber_count; j++)
        write_node(text, &(CasimirNode){.k = settings->wavenumbers[j], .value = NAN, .error = NAN},
                   true);
    json_close(text, ']');
}

static void write_terms(Text *text, const CasimirPoint *point) {
    json_open(text, "matsubara_terms", '[');
    for (size_t n = 0; n < point->term_count; n++) {
        json_open(text, NULL, '{');
        json_number(text, "k", point->terms[n].k);
        json_number(text, "energy", point->terms[n].energy);
        json_number(text, "frequency_error", point->terms[n].frequency_error);
        json_close(text, '}');
    }
    json_close(text, ']');
}

static void write_point(Text *text, const Job *job, size_t index, const CasimirPoint *point) {
    json_open(text, NULL, '{');
    write_place(text, job, index);
    json_number(text, "gap", point->gap);
    if (job->settings.wavenumber_count)
        json_number(text, "error", point->error);
    else
        write_energies(text, job, point, (Scale){1, 1, 1});
    if (job->settings.trace_exponent > 0) {
        json_number(text, "trace", point->trace);
        json_number(text, "trace_error", point->trace_error);
    }
    if (job->length_unit)
        write_si(text, job, point);
    json_bool(text, "converged", point->converged);
    json_bool(text, "provisional", point->provisional);
    write_error_sources(text, point->sources);
    json_number(text, "unknowns", (double)point->unknowns);
    write_chosen_settings(text, job, point);
    write_nodes(text, &job->settings, point);
    if (job->settings.matsubara_terms)
        write_terms(text, point);
    json_close(text, '}');
}

static void write_units(Text *text, const Job *job) {
    bool planes = has_two_planes(job);
    const struct {
        const char *quantity, *natural, *si;
        bool is_used;
    } units[] = {
        {"length", length_unit_of(job), "m", true},
        {"energy", "hbar*c/L", "J", true},
        {"force", "hbar*c/L^2", "N", (job->settings.force || job->settings.proximity) && !planes},
        {"force_gradient", planes ? "hbar*c/L^5" : "hbar*c/L^3", planes ? "Pa/m" : "N/m",
         job->settings.force_gradient},
        {"energy_per_area", "hbar*c/L^3", "J/m^2", planes},
        {"pressure", "hbar*c/L^4", "Pa", planes},
        {"torque", "hbar*c/L", "N*m", job->settings.torque},
        {"energy_per_length", "hbar*c/L^2", "J/m", job->scene_spec.dimension == 2}};
    size_t count = sizeof units / sizeof *units;
    json_open(text, "units", '{');
    for (size_t i = 0; i < count; i++)
        if (units[i].is_used)
            json_string(text, units[i].quantity, units[i].natural);
    json_string(text, "wavenumber", "1/L");
    if (planes)
        json_string(text, "xi", "1/L^2");
    if (job->settings.trace_exponent > 0) {
        char unit[NUMBER_SIZE];
        snprintf(unit, sizeof unit, "1/L^%g", job->settings.trace_exponent);
        json_string(text, "trace", unit);
    }
    if (job->length_unit) {
        json_open(text, "si", '{');
        for (size_t i = 0; i < count; i++)
            if (units[i].is_used)
                json_string(text, units[i].quantity, units[i].si);
        json_close(text, '}');
    }
    json_close(text, '}');
}

static void write_points(Text *text, const Job *job, const CasimirResult *result) {
    bool converged = true, provisional = false;
    int line_depth = text->line_depth;
    text->line_depth = 3; /* a line for each member of a point */
    json_open(text, "points", '[');
    for (size_t i = 0; i < result->point_count; i++) {
        write_point(text, job, i, &result->points[i]);
        converged &= result->points[i].converged;
        provisional |= result->points[i].provisional;
    }
    json_close(text, ']');
    text->line_depth = line_depth;
    json_bool(text, "converged", converged);
    json_bool(text, "provisional", provisional);
}

CasimirStatus result_json(const Job *job, const CasimirResult *result, const ResultStat *stats,
                          size_t stat_count, CasimirBytes *document, CasimirError *error) {
    CasimirPlatform platform = casimir_platform();
    Text text = {.line_depth = 1};
    json_open(&text, NULL, '{');
    json_string(&text, "name", job->name);
    json_number(&text, "dimension", job->scene_spec.dimension);
    json_open(&text, "bodies", '[');
    for (size_t b = 0; b < job->scene_spec.body_count; b++)
        json_string(&text, NULL, job->scene_spec.bodies[b].name);
    json_close(&text, ']');
    json_string(&text, "method", SCHEME_NAMES[result->scheme]);
    write_axes(&text, job);
    write_points(&text, job, result);
    write_units(&text, job);
    write_warnings(&text, job, (const char *const *)result->warnings, result->warning_count);
    write_settings(&text, job);
    write_materials(&text, job);
    json_string(&text, "version", platform.version);
    json_open(&text, "platform", '{');
    json_string(&text, "kernel", platform.kernel);
    json_string(&text, "blas", platform.blas);
    json_string(&text, "blas_core", platform.blas_core);
    json_close(&text, '}');
    json_open(&text, "stats", '{');
    for (size_t i = 0; i < stat_count; i++)
        json_number(&text, stats[i].name, stats[i].value);
    json_close(&text, '}');
    json_close(&text, '}');
    return text_finish(&text, document, error);
}
