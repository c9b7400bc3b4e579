/* What to compute, and how. The core checks the ranges of these, and which of them combine. */
#include <stdint.h>

#include "job/read/reader.h"
#include "job/si.h"

/* For a setting whose 0 tells the core that it is absent. */
static double read_positive_if_given(const Field *object, const char *key) {
    Field field = field_member(object, key);
    double number = field_number_or(object, key, 0);
    if (field.json && number <= 0)
        field_refuse(&field, "\"%s\" must be above 0. Give a positive number, or remove it.", key);
    return number;
}

static void read_discretization(const Field *field, CasimirSettings *settings) {
    settings->discretization.type =
        (CasimirDiscretization)field_variant(field, "type", DISCRETIZATION_TYPES);
    if (settings->discretization.type != CASIMIR_DISCRETIZATION_UNIFORM)
        return;
    Field sizes = field_member(field, "sizes");
    settings->discretization.size_count = field_list(&sizes, 1, 2);
    field_numbers(&sizes, NULL, settings->discretization.size_count,
                  settings->discretization.sizes);
}

static void read_quadrature(const Field *field, CasimirSettings *settings) {
    settings->quadrature.type = (CasimirQuadrature)field_variant(field, "type", QUADRATURE_TYPES);
    if (settings->quadrature.type != CASIMIR_QUADRATURE_TRAPEZOID)
        return;
    settings->quadrature.nodes = field_integer(field, "nodes");
    settings->quadrature.cutoff = read_positive_if_given(field, "cutoff");
}

static void read_solver(const Field *field, CasimirSettings *settings) {
    settings->solver.method = (CasimirMethod)field_variant(field, "method", SOLVER_METHODS);
    if (field_has(field, "recycle"))
        settings->solver.recycle = field_bool(field, "recycle");
    if (field_has(field, "dimension"))
        settings->solver.dimension = field_integer(field, "dimension");
    settings->solver.threshold = field_number_or(field, "threshold", settings->solver.threshold);
    settings->solver.shift = field_number_or(field, "shift", settings->solver.shift);
}

static void read_limits(const Field *field, CasimirSettings *settings) {
    field_object(field, (const char *[]){"memory_bytes", "seconds", NULL});
    /* Lowered rather than refused, so that one job runs on machines of any size. */
    double ceiling = settings->limits.memory_bytes;
    settings->limits.memory_bytes = fmin(ceiling, field_number_or(field, "memory_bytes", ceiling));
    settings->limits.seconds = field_number_or(field, "seconds", settings->limits.seconds);
}

static void read_outputs(const Field *field, CasimirSettings *settings) {
    enum { ENERGY, FORCE, TORQUE, FORCE_GRADIENT, PROXIMITY };
    size_t count = field_list(field, 0, SIZE_MAX);
    Field item;
    for (size_t i = 0; i < count && !field_failed(field); i++) {
        field_item(field, i, &item);
        size_t output = field_choice(
            &item, NULL,
            (const char *[]){"energy", "force", "torque", "force_gradient", "proximity", NULL});
        settings->force |= output == FORCE;
        settings->torque |= output == TORQUE;
        settings->force_gradient |= output == FORCE_GRADIENT;
        settings->proximity |= output == PROXIMITY;
        if (output == ENERGY && settings->wavenumber_count)
            field_refuse(&item, "A job with listed wavenumbers gives no \"energy\". Remove one of "
                                "the two.");
    }
}

static void read_wavenumbers(Reader *reader, const Field *root) {
    CasimirSettings *settings = &reader->job->settings;
    Field imaginary = field_member(root, "wavenumbers");
    Field real = field_member(root, "real_wavenumbers");
    field_exclude(&imaginary, &real);
    settings->real_wavenumbers = real.json != NULL;
    if (imaginary.json || real.json)
        settings->wavenumbers = read_values(reader, real.json ? &real : &imaginary,
                                            JOB_MAX_WAVENUMBERS, &settings->wavenumber_count);
}

static void read_length_unit(const Field *root, Job *job) {
    /* Unicode has a micro sign beside mu, and an angstrom sign beside A with a ring. */
    static const struct {
        const char *spelling, *name;
        double metres;
    } UNITS[] = {{"m", "m", 1},
                 {"cm", "cm", 1e-2},
                 {"mm", "mm", 1e-3},
                 {"um", "um", 1e-6},
                 {"\u00B5m", "um", 1e-6},
                 {"\u03BCm", "um", 1e-6},
                 {"micron", "um", 1e-6},
                 {"nm", "nm", 1e-9},
                 {"angstrom", "angstrom", 1e-10},
                 {"\u00C5", "angstrom", 1e-10},
                 {"\u212B", "angstrom", 1e-10}};
    enum { COUNT = sizeof UNITS / sizeof *UNITS };
    const char *spellings[COUNT + 1] = {NULL};
    for (size_t i = 0; i < COUNT; i++)
        spellings[i] = UNITS[i].spelling;
    size_t unit = field_unit(root, "length_unit", spellings);
    job->length_unit = UNITS[unit].name;
    job->metres = UNITS[unit].metres;
}

static void read_units_and_temperature(const Field *root, Job *job) {
    if (field_has(root, "length_unit"))
        read_length_unit(root, job);
    Field natural = field_member(root, "temperature");
    Field kelvin = field_member(root, "temperature_kelvin");
    field_exclude(&natural, &kelvin);
    job->settings.temperature = field_number_or(root, "temperature", 0);
    job->temperature_kelvin = field_number_or(root, "temperature_kelvin", NAN);
    if (!kelvin.json)
        return;
    if (!job->length_unit)
        field_refuse(&kelvin,
                     "\"temperature_kelvin\" needs a \"length_unit\", such as \"um\" or \"nm\".");
    if (job->temperature_kelvin < 0)
        field_refuse(&kelvin, "\"temperature_kelvin\" cannot be negative.");
    job->settings.temperature =
        job->temperature_kelvin * BOLTZMANN_JOULES_PER_KELVIN * job->metres / HBAR_C_JOULE_METRES;
}

static void check_result_size(const Field *root, const Job *job) {
    enum { USUAL_NODES = 33 }; /* of the automatic rule */
    const CasimirSettings *settings = &job->settings;
    const char *key = settings->real_wavenumbers ? "real_wavenumbers" : "wavenumbers";
    double nodes = (double)settings->wavenumber_count;
    if (nodes == 0) {
        key = "quadrature";
        nodes = fmax(settings->quadrature.nodes, USUAL_NODES);
    }
    double of_nodes = nodes * (1.0 + settings->eigenvalues),
           values = (double)job->point_count * (of_nodes + settings->matsubara_terms);
    Field field = field_member(root, settings->matsubara_terms > of_nodes ? "matsubara_terms"
                                     : settings->eigenvalues > 0          ? "eigenvalues"
                                                                          : key);
    if (values > JOB_MAX_PRODUCT)
        field_fail(&field, CASIMIR_TOO_LARGE,
                   "The result would list %.0f values over its %zu points, and the limit is %d. "
                   "Ask for fewer, or split the job into several.",
                   values, job->point_count, JOB_MAX_PRODUCT);
}

void read_settings(Reader *reader, const Field *root) {
    static const struct {
        const char *key;
        void (*read)(const Field *field, CasimirSettings *settings);
    } SECTIONS[] = {{"discretization", read_discretization},
                    {"quadrature", read_quadrature},
                    {"solver", read_solver},
                    {"limits", read_limits},
                    {"outputs", read_outputs}};
    CasimirSettings *settings = &reader->job->settings;
    *settings = casimir_settings_default();
    if (reader->environment->memory_bytes > 0)
        settings->limits.memory_bytes = reader->environment->memory_bytes;
    if (field_has(root, "field"))
        settings->field = (CasimirField)field_choice(root, "field", FIELD_NAMES);
    settings->tolerance = field_number_or(root, "tolerance", settings->tolerance);
    settings->mass = field_number_or(root, "mass", 0);
    settings->trace_exponent = read_positive_if_given(root, "trace_exponent");
    if (field_has(root, "eigenvalues"))
        settings->eigenvalues = field_integer(root, "eigenvalues");
    if (field_has(root, "matsubara_terms"))
        settings->matsubara_terms = field_integer(root, "matsubara_terms");
    read_wavenumbers(reader, root);
    read_units_and_temperature(root, reader->job);
    for (size_t i = 0; i < sizeof SECTIONS / sizeof *SECTIONS; i++) {
        Field section = field_member(root, SECTIONS[i].key);
        if (section.json)
            SECTIONS[i].read(&section, settings);
    }
    check_result_size(root, reader->job);
}
