#include "study/settings.h"

#include <stdio.h>
#include <unistd.h>

#include "geometry/scene.h"
#include "study/output_checks.h"
#include "study/physics_checks.h"

CasimirSettings casimir_settings_default(void) {
    return (CasimirSettings){.tolerance = 1e-3,
                             .solver = {.dimension = 100, .threshold = 1e-5, .shift = 1},
                             .limits = {.memory_bytes = 0.75 * (double)sysconf(_SC_PHYS_PAGES) *
                                                        (double)sysconf(_SC_PAGESIZE),
                                        .seconds = 1800}};
}

static CasimirStatus refuse(CasimirError *error, const char *pointer, const char *message) {
    return casimir_fail(error, CASIMIR_INVALID, pointer, "%s", message);
}

typedef struct Range {
    const char *pointer;
    bool applies;
    double value, least, most;
} Range;

static CasimirStatus check_range(Range range, CasimirError *error) {
    if (!range.applies || (range.value >= range.least && range.value <= range.most))
        return CASIMIR_OK;
    if (isinf(range.most))
        return casimir_fail(error, CASIMIR_INVALID, range.pointer,
                            "%g is out of range. Give a value of %g or more.", range.value,
                            range.least);
    return casimir_fail(error, CASIMIR_INVALID, range.pointer,
                        "%g is out of range. Give a value from %g to %g.", range.value, range.least,
                        range.most);
}

static CasimirStatus check_ranges(const CasimirSettings *s, CasimirError *error) {
    bool uniform = s->discretization.type == CASIMIR_DISCRETIZATION_UNIFORM;
    bool trapezoid = s->quadrature.type == CASIMIR_QUADRATURE_TRAPEZOID;
    bool projects = method_projects(s->solver.method);
    if (uniform && s->discretization.size_count != 1 && s->discretization.size_count != 2)
        return refuse(error, "/discretization/sizes",
                      "Give one mesh size, or a coarse and a fine one.");
    const Range ranges[] = {
        {"/tolerance", true, s->tolerance, 1e-10, 0.5},
        {"/discretization/sizes/0", uniform, s->discretization.sizes[0], 1e-30, 1e30},
        {"/discretization/sizes/1", uniform && s->discretization.size_count == 2,
         s->discretization.sizes[1], 1e-30, 1e30},
        {"/quadrature/nodes", trapezoid, s->quadrature.nodes, 2, 10000},
        {"/quadrature/cutoff", trapezoid && s->quadrature.cutoff != 0, s->quadrature.cutoff, 1e-30,
         GREATEST_CUTOFF},
        {"/solver/dimension", projects, s->solver.dimension, 1, 10000},
        {"/solver/threshold", projects, s->solver.threshold, 0, 1e3},
        {"/solver/shift", projects, s->solver.shift, -1e3, 1e3},
        {"/eigenvalues", true, s->eigenvalues, 0, 10000},
        {"/matsubara_terms", true, s->matsubara_terms, 0, 10000},
        {"/temperature", true, s->temperature, 0, 1e30},
        {"/mass", true, s->mass, 0, 1e30},
        {"/trace_exponent", s->trace_exponent != 0, s->trace_exponent, 1e-3, 12},
        {"/limits/memory_bytes", true, s->limits.memory_bytes, 1, INFINITY},
        {"/limits/seconds", true, s->limits.seconds, 0, INFINITY}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (check_range(ranges[i], error))
            return error->status;
    if (uniform && s->discretization.size_count == 2 &&
        !(s->discretization.sizes[1] < s->discretization.sizes[0]))
        return refuse(error, "/discretization/sizes",
                      "Give the coarse size first, and then a smaller one.");
    return CASIMIR_OK;
}

/* In two dimensions a Dirichlet wall's capacitance falls as 1 / log k. Conductors have such a part.
 */
static bool has_static_logarithm(const CasimirScene *scene) {
    return casimir_scene_dimension(scene) == 2 && scene_dirichlet_count(scene) > 0;
}

static CasimirStatus check_wavenumbers(const CasimirScene *scene, const CasimirSettings *s,
                                       CasimirError *error) {
    const char *field = s->real_wavenumbers ? "real_wavenumbers" : "wavenumbers";
    for (size_t i = 0; i < s->wavenumber_count; i++) {
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/%s/%zu", field, i);
        if (has_static_logarithm(scene) && s->wavenumbers[i] == 0)
            return refuse(error, pointer,
                          "In two dimensions a Dirichlet wall or a conductor makes Xi singular at "
                          "k = 0. Give a positive wavenumber.");
        double least = s->real_wavenumbers           ? 1e-30
                       : has_static_logarithm(scene) ? LEAST_PLANAR_WAVENUMBER
                                                     : 0;
        if (check_range((Range){pointer, true, s->wavenumbers[i], least, 1e30}, error))
            return error->status;
    }
    const struct {
        const char *pointer;
        bool given;
    } of_energies[] = {{"/outputs", s->force || s->torque || s->force_gradient || s->proximity},
                       {"/temperature", s->temperature > 0},
                       {"/mass", s->mass > 0},
                       {"/trace_exponent", s->trace_exponent > 0},
                       {"/quadrature", s->quadrature.type != CASIMIR_QUADRATURE_AUTO}};
    for (size_t i = 0; s->wavenumber_count && i < sizeof of_energies / sizeof *of_energies; i++)
        if (of_energies[i].given)
            return casimir_fail(error, CASIMIR_INVALID, of_energies[i].pointer,
                                "\"%s\" belongs to an energy, and a job with \"%s\" gives none. "
                                "Remove one of the two.",
                                of_energies[i].pointer + 1, field);
    if (s->real_wavenumbers && s->wavenumber_count == 0)
        return refuse(error, "/real_wavenumbers", "Give at least one wavenumber.");
    if (s->real_wavenumbers && s->solver.method != CASIMIR_METHOD_AUTO)
        return refuse(error, "/solver/method",
                      "\"real_wavenumbers\" make the matrix complex, which only the solver method "
                      "\"auto\" takes.");
    if (s->real_wavenumbers && s->eigenvalues)
        return refuse(error, "/eigenvalues",
                      "\"eigenvalues\" are listed at imaginary wavenumbers only. Remove it, or use "
                      "\"wavenumbers\".");
    return CASIMIR_OK;
}

static CasimirStatus check_frequency_rule(const CasimirScene *scene, const CasimirSettings *s,
                                          CasimirError *error) {
    bool is_singular_at_zero = has_static_logarithm(scene) && s->mass == 0;
    if (casimir_scene_dimension(scene) == 2 && s->mass > 0 && s->mass < LEAST_PLANAR_WAVENUMBER)
        return casimir_fail(error, CASIMIR_INVALID, "/mass",
                            "In two dimensions a mass must be 0, or at least %g.",
                            LEAST_PLANAR_WAVENUMBER);
    if (is_singular_at_zero && s->temperature > 0)
        return refuse(error, "/temperature",
                      "In two dimensions a Dirichlet wall or a conductor makes the static term of "
                      "a massless field singular. Give a \"mass\", or no temperature.");
    if (s->matsubara_terms > 0 && s->temperature == 0)
        return refuse(error, "/matsubara_terms",
                      "At zero temperature the energy is an integral, and has no "
                      "\"matsubara_terms\". Give a \"temperature\", or remove this.");
    if (s->quadrature.type != CASIMIR_QUADRATURE_TRAPEZOID)
        return CASIMIR_OK;
    if (is_singular_at_zero)
        return refuse(error, "/quadrature",
                      "The \"trapezoid\" rule has a node at k = 0, where Xi is singular in two "
                      "dimensions. Use the quadrature \"auto\".");
    if (s->temperature > 0)
        return refuse(error, "/quadrature",
                      "A \"temperature\" makes a sum over frequencies, which the \"trapezoid\" "
                      "rule cannot take. Use the quadrature \"auto\".");
    if (s->trace_exponent > 0 && s->trace_exponent < 1)
        return refuse(error, "/quadrature",
                      "A \"trace_exponent\" below 1 makes the integrand infinite at the "
                      "\"trapezoid\" rule's first node. Use the quadrature \"auto\".");
    return CASIMIR_OK;
}

const char *settings_need_elements(const CasimirSettings *settings) {
    if (settings->discretization.type != CASIMIR_DISCRETIZATION_AUTO)
        return "/discretization";
    if (settings->solver.method != CASIMIR_METHOD_AUTO)
        return "/solver";
    if (settings->eigenvalues)
        return "/eigenvalues";
    return settings->real_wavenumbers ? "/real_wavenumbers" : NULL;
}

CasimirStatus settings_check(const CasimirScene *scene, const CasimirSettings *settings,
                             CasimirError *error) {
    if (check_ranges(settings, error) || physics_check(scene, settings, error) ||
        check_wavenumbers(scene, settings, error) || check_frequency_rule(scene, settings, error) ||
        outputs_check(scene, settings, error))
        return error->status;
    if (settings->eigenvalues && settings->solver.method == CASIMIR_METHOD_HIERARCHICAL)
        return refuse(error, "/eigenvalues",
                      "The method \"hierarchical\" finds no \"eigenvalues\". Use \"auto\".");
    if (settings->solver.recycle && !method_projects(settings->solver.method))
        return refuse(error, "/solver/recycle",
                      "Only the methods \"arnoldi\" and \"inverse_free\" take \"recycle\".");
    for (size_t b = 0; b < casimir_scene_body_count(scene); b++) {
        CasimirShapeType type = scene_shape(scene, b)->spec.type;
        if (settings->discretization.type == CASIMIR_DISCRETIZATION_AS_GIVEN &&
            type != CASIMIR_MESH && type != CASIMIR_POLYGON && type != CASIMIR_PLANE)
            return casimir_fail(error, CASIMIR_INVALID, "/discretization/type",
                                "\"as_given\" needs every body to be a mesh, and \"%s\" is not. "
                                "Use \"auto\" or \"uniform\".",
                                casimir_scene_body_name(scene, b));
        if (settings->discretization.type == CASIMIR_DISCRETIZATION_AS_GIVEN &&
            scene_shape(scene, b)->polynomials)
            return casimir_fail(
                error, CASIMIR_INVALID, "/discretization/type",
                "\"as_given\" takes a mesh's own flat triangles, and \"%s\" is smooth. "
                "Use \"auto\" or \"uniform\".",
                casimir_scene_body_name(scene, b));
    }
    return CASIMIR_OK;
}
