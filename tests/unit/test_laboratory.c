/* Whole studies with no mesh, and the force gradient. */
#include <math.h>
#include <string.h>

#include "support/check.h"
#include "support/draw_laboratory.h"
#include "support/mie.h"
#include "support/multipole.h"
#include "support/staging.h"
#include "support/trial.h"

static const CasimirLorentz LINE = {3, 2, 0.1};
static const CasimirMaterial DRUDE = {.drude = {20, 0.5}}, PLASMA = {.drude = {6, 0}},
                             GLASS = {.lorentz = &LINE, .lorentz_count = 1}, OIL = {.epsilon = 1.4};

/* The second body comes in along z, under `auto`. A radius of 0 is a plane. */
static Trial facing(double first, double second, const double *gap, double tolerance) {
    Trial trial = trial_of(first > 0 ? sphere_of(first) : PLANE,
                           second > 0 ? sphere_of(second) : PLANE, 0, tolerance);
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 1, .values = gap, .body = 1, .direction = {0, 0, 1}};
    return trial;
}

static void scalar_energies_and_forces_match_multipoles(void **state) {
    (void)state;
    const MultipolePair cases[] = {{MULTIPOLE_SPHERES, {1, 2}, 1, 0, 0, {false, false}},
                                   {MULTIPOLE_SPHERES, {1, 1}, 1.5, 0.7, 0.2, {true, false}},
                                   {MULTIPOLE_SPHERE_AND_PLANE, {1, 0}, 1, 0, 0.1, {true, true}}};
    for (const MultipolePair *truth = cases; truth < cases + COUNT(cases); truth++) {
        Trial trial = facing(truth->radii[1], truth->radii[0], &truth->gap, 1e-6);
        for (int b = 0; b < 2; b++)
            trial.bodies[1 - b].boundary =
                truth->is_neumann[b] ? CASIMIR_NEUMANN : CASIMIR_DIRICHLET;
        trial.settings.mass = truth->mass;
        trial.settings.temperature = truth->temperature;
        trial.settings.force = true;
        CasimirResult *result = trial_run(&trial);
        const CasimirPoint *point = result->points;
        assert_int_equal(result->scheme, CASIMIR_SCHEME_PLANE_WAVES);
        assert_true(point->converged && point->unknowns > 0);
        assert_near(point->energy, multipole_energy(*truth), point->error);
        assert_near(point->forces[1].value[2], multipole_force(*truth), point->forces[1].error);
        assert_true(point->forces[0].value[2] == -point->forces[1].value[2]);
        casimir_result_destroy(result);
    }
}

static void electromagnetic_energies_and_forces_match_mie(void **state) {
    (void)state;
    const CasimirLayer coat = {&GLASS, 0.3};
    const MiePair cases[] = {{{1, 0}, 1, {NULL, NULL}, NULL, NULL, 0, 0, true},
                             {{1, 0}, 1, {&DRUDE, &DRUDE}, NULL, NULL, 0, 0.05, true},
                             {{1, 0.5}, 1, {&PLASMA, &GLASS}, NULL, NULL, 0, 0.2, true},
                             {{1, 0}, 1.5, {&GLASS, &DRUDE}, &OIL, &coat, 1, 0.1, true}};
    for (const MiePair *truth = cases; truth < cases + COUNT(cases); truth++) {
        Trial trial = facing(truth->radii[1], truth->radii[0], &truth->gap, 1e-5);
        for (int b = 0; b < 2; b++)
            trial.bodies[1 - b].material = truth->materials[b];
        trial.bodies[0].layers = truth->layers;
        trial.bodies[0].layer_count = truth->layer_count;
        trial.medium = truth->medium;
        trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
        trial.settings.temperature = truth->temperature;
        trial.settings.force = true;
        CasimirResult *result = trial_run(&trial);
        const CasimirPoint *point = result->points;
        MieValue expected = mie_energy(truth);
        assert_true(point->converged);
        assert_near(point->energy, expected.value, point->error);
        assert_near(point->forces[1].value[2], -expected.slope, point->forces[1].error);
        casimir_result_destroy(result);
    }
}

static void two_mirrors_have_casimirs_pressure(void **state) {
    (void)state;
    const double gaps[] = {3e-7, 2e4};
    for (int upward = 0; upward < 2; upward++) {
        Trial trial = facing(0, 0, gaps, 1e-8);
        trial.sweep.count = COUNT(gaps);
        trial.sweep.direction[2] = upward ? 1 : -1;
        trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
        trial.settings.force_gradient = true;
        CasimirResult *result = trial_run(&trial);
        assert_int_equal(result->scheme, CASIMIR_SCHEME_LIFSHITZ);
        for (size_t i = 0; i < COUNT(gaps); i++) {
            const CasimirPoint *point = &result->points[i];
            double energy = -M_PI * M_PI / (720 * pow(gaps[i], 3));
            assert_true(point->converged && isnan(point->energy) && !point->forces);
            assert_near(point->energy_per_area, energy, point->energy_per_area_error);
            assert_near(point->pressure, 3 * energy / gaps[i], point->pressure_error);
            assert_near(point->force_gradient, -12 * energy / pow(gaps[i], 2),
                        point->force_gradient_error);
        }
        casimir_result_destroy(result);
    }
}

/* The plates of that seed are a magnet and a semiconductor, whose kriging meets rounding early. */
static void real_plates_converge_at_the_tightest_tolerances(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed <= 14; seed++) {
        Draw draw = seed < 14 ? draw_tight_plates(seed) : draw_plates(433);
        assert_true(draw.converged && draw.actual <= draw.reported);
    }
}

static void the_whole_sum_lists_its_terms(void **state) {
    (void)state;
    const double gap = 0.5;
    Trial trial = facing(0, 0, &gap, 1e-10);
    trial.bodies[0].material = &GLASS;
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.settings.temperature = 0.02;
    trial.settings.matsubara_terms = 300;
    CasimirResult *result = trial_run(&trial);
    const CasimirPoint *point = result->points;
    assert_true(point->converged && point->node_count > 100);
    for (size_t j = 1; j < point->node_count; j++)
        assert_true(point->nodes[j].k > point->nodes[j - 1].k);
    double sum = 0;
    for (size_t n = 0; n < point->term_count; n++)
        sum += point->terms[n].energy;
    assert_relative(sum, point->energy_per_area, 1e-9);
    casimir_result_destroy(result);
}

static void a_limit_is_not_blamed_on_a_mesh(void **state) {
    (void)state;
    const double gap = 0.1;
    Trial trial = facing(0, 1, &gap, 1e-3);
    trial.settings.limits.seconds = 1e-6;
    CasimirResult *result = trial_run(&trial);
    assert_true(!result->points->converged && result->warning_count > 0);
    assert_contains(result->warnings[result->warning_count - 1], "limits.seconds");
    for (size_t i = 0; i < result->warning_count; i++)
        assert_null(strstr(result->warnings[i], "mesh"));
    casimir_result_destroy(result);
}

/* Along a slanting shift, which also turns the line between two spheres. */
static void the_gradient_is_the_slope_of_the_force(void **state) {
    (void)state;
    const double step = 1e-3, shifts[] = {-step, 0, step}, direction[3] = {0.8, 0, 0.6};
    for (int radius = 0; radius <= 2; radius += 2) {
        Trial trial = facing(radius, 1, shifts, 1e-8);
        trial.bodies[1].position[2] = radius + 2;
        trial.sweep.type = CASIMIR_SWEEP_SHIFT;
        trial.sweep.count = COUNT(shifts);
        memcpy(trial.sweep.direction, direction, sizeof direction);
        trial.settings.force = trial.settings.force_gradient = true;
        CasimirResult *result = trial_run(&trial);
        double difference = 0;
        for (int c = 0; c < 3; c++)
            difference += direction[c] * (result->points[2].forces[1].value[c] -
                                          result->points[0].forces[1].value[c]);
        assert_relative(result->points[1].force_gradient, difference / (2 * step), 1e-5);
        casimir_result_destroy(result);
    }
}

/* Runs the trial with no mesh and under the elements. */
static void assert_schemes_agree(Trial trial) {
    trial.settings.force = trial.settings.torque = true;
    Trial meshed = trial;
    meshed.settings.discretization.type = CASIMIR_DISCRETIZATION_ELEMENTS;
    trial.settings.tolerance /= 100;
    CasimirResult *waves = trial_run(&trial), *elements = trial_run(&meshed);
    const CasimirPoint *a = waves->points, *b = elements->points;
    assert_int_equal(waves->scheme, CASIMIR_SCHEME_PLANE_WAVES);
    assert_int_equal(elements->scheme, CASIMIR_SCHEME_ELEMENTS);
    assert_true(a->converged && b->converged);
    assert_near(a->energy, b->energy, a->error + b->error);
    for (size_t i = 0; i < 6; i++) {
        size_t body = i / 3, c = i % 3;
        assert_near(a->forces[body].value[c], b->forces[body].value[c],
                    a->forces[body].error + b->forces[body].error);
        assert_near(a->torques[body].value[c], b->torques[body].value[c],
                    a->torques[body].error + b->torques[body].error);
    }
    if (trial.settings.force_gradient)
        assert_near(a->force_gradient, b->force_gradient,
                    a->force_gradient_error + b->force_gradient_error);
    casimir_result_destroy(waves);
    casimir_result_destroy(elements);
}

static void the_elements_agree_on_dirichlet_walls(void **state) {
    (void)state;
    const double gap = 1.5;
    Trial trial = facing(1, 0.6, &gap, 0.01);
    trial.bodies[1].position[0] = 1;
    trial.settings.force_gradient = true;
    assert_schemes_agree(trial);
    /* A tilted plane travels, and has a torque about its own position. */
    trial = facing(1, 0, &gap, 0.01);
    trial.bodies[1].position[1] = 3;
    trial.bodies[1].rotation = (CasimirRotation){{1, 0, 0}, 160};
    trial.settings.force_gradient = true;
    assert_schemes_agree(trial);
}

static void the_elements_agree_on_neumann_walls(void **state) {
    (void)state;
    const double gap = 2;
    Trial trial = facing(0, 1, &gap, 0.02);
    trial.bodies[0].boundary = trial.bodies[1].boundary = CASIMIR_NEUMANN;
    trial.settings.force_gradient = true;
    assert_schemes_agree(trial);
    trial = facing(1, 1, &gap, 0.02);
    trial.bodies[1].boundary = CASIMIR_NEUMANN;
    trial.settings.temperature = 0.3;
    assert_schemes_agree(trial);
}

/* At this temperature the static term and the next one matter. */
static void the_elements_agree_on_materials(void **state) {
    (void)state;
    const double gap = 3;
    enum { KINDS = 5 };
    const CasimirMaterial ferrite = {.epsilon = 2, .mu = 9};
    const CasimirMaterial *const materials[KINDS] = {NULL, &DRUDE, &PLASMA, &GLASS, &ferrite};
    for (size_t i = 0; i < KINDS; i++) {
        Trial trial = facing(materials[i] == &GLASS, 1, &gap, 0.03);
        trial.bodies[1].material = materials[i];
        trial.medium = materials[i] == &GLASS ? &OIL : NULL;
        trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
        trial.settings.temperature = 0.1;
        trial.settings.force_gradient = i == 0;
        assert_schemes_agree(trial);
    }
}

static void the_elements_agree_on_a_coated_plane(void **state) {
    (void)state;
    const double gap = 2;
    const CasimirLayer coat = {&GLASS, 0.5};
    Trial trial = facing(1, 0, &gap, 0.03);
    trial.bodies[1].rotation = (CasimirRotation){{1, 0, 0}, 180};
    trial.bodies[1].material = &DRUDE;
    trial.bodies[1].layers = &coat;
    trial.bodies[1].layer_count = 1;
    trial.medium = &OIL;
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.settings.temperature = 0.15;
    trial.settings.force_gradient = true;
    assert_schemes_agree(trial);
}

/* Three bodies on fixed meshes and wavenumbers, where the force is a smooth function of the shift.
 */
static void every_solver_gives_the_gradient(void **state) {
    (void)state;
    const double step = 0.01, shifts[] = {-step, 0, step};
    Trial trial = trial_of(box_of(1, 1, 1), box_of(1, 1, 0.5), 2, 1e-4);
    trial_add(&trial, sphere_of(0.5), 2, 2, 0);
    trial_use_uniform(&trial, 0.6);
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                 .count = 3,
                                 .values = shifts,
                                 .body = 1,
                                 .direction = {1, 0, 0}};
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 4;
    trial.settings.quadrature.cutoff = 3;
    trial.settings.force = true;
    CasimirResult *forces = trial_run(&trial);
    double expected =
        (forces->points[2].forces[1].value[0] - forces->points[0].forces[1].value[0]) / (2 * step);
    casimir_result_destroy(forces);
    trial.sweep.values = shifts + 1;
    trial.sweep.count = 1;
    trial.settings.force = false;
    trial.settings.force_gradient = true;
    for (CasimirMethod method = CASIMIR_METHOD_AUTO; method <= CASIMIR_METHOD_HIERARCHICAL;
         method++) {
        trial.settings.solver.method = method;
        trial.settings.solver.recycle = method == CASIMIR_METHOD_ARNOLDI;
        CasimirResult *result = trial_run(&trial);
        assert_relative(result->points->force_gradient, expected, 1e-3);
        assert_null(result->points->forces);
        casimir_result_destroy(result);
    }
}

static void no_stored_value_serves_another_job(void **state) {
    (void)state;
    enum { VARIANTS = 11 };
    const double none = 0;
    const CasimirLayer thin = {&GLASS, 0.1}, thick = {&GLASS, 0.2};
    Trial trials[VARIANTS];
    for (int i = 0; i < VARIANTS; i++) {
        trials[i] = facing(0, 1, &none, 1e-3);
        trials[i].bodies[1].position[2] = 2;
        trials[i].sweep.type = CASIMIR_SWEEP_SHIFT;
        trials[i].settings.force_gradient = trials[i].settings.proximity = true;
        trials[i].settings.field = i < 5 ? CASIMIR_FIELD_SCALAR : CASIMIR_FIELD_ELECTROMAGNETIC;
    }
    trials[1].bodies[0].boundary = trials[2].bodies[1].boundary = CASIMIR_NEUMANN;
    trials[3].sweep.direction[0] = 1;
    trials[4].bodies[1].shape.radius = 1.001;
    trials[6].bodies[0].material = trials[7].bodies[1].material = trials[8].medium = &OIL;
    trials[9].bodies[0].layers = &thin;
    trials[10].bodies[0].layers = &thick;
    trials[9].bodies[0].layer_count = trials[10].bodies[0].layer_count = 1;
    CasimirKey ids[VARIANTS][2];
    for (int i = 0; i < VARIANTS; i++) {
        TaskIds planned = trial_task_ids(&trials[i]);
        ids[i][0] = planned.first;
        ids[i][1] = planned.last; /* the proximity estimate's */
        for (int j = 0; j < 2 * i; j++)
            assert_memory_not_equal(&ids[i][j % 2], &ids[j / 2][j % 2], sizeof(CasimirKey));
    }
}

static void jobs_that_need_a_matrix_keep_the_elements(void **state) {
    (void)state;
    const double one = 1;
    const char *const pointers[] = {"/discretization", "/solver", "/eigenvalues",
                                    "/real_wavenumbers"};
    for (size_t i = 0; i < COUNT(pointers); i++) {
        Trial trial = facing(0, 1, &one, 0.1);
        trial.settings.discretization.type =
            i == 0 ? CASIMIR_DISCRETIZATION_ELEMENTS : CASIMIR_DISCRETIZATION_AUTO;
        trial.settings.solver.method = i == 1 ? CASIMIR_METHOD_DENSE : CASIMIR_METHOD_AUTO;
        trial.settings.eigenvalues = i == 2;
        trial.settings.real_wavenumbers = i == 3;
        trial_use_wavenumbers(&trial, &one, 1);
        assert_int_equal(trial_estimate(&trial).scheme, CASIMIR_SCHEME_ELEMENTS);
        trial.bodies[1].shape = PLANE;
        trial_check_refused(&trial, CASIMIR_INVALID, pointers[i], "Lifshitz");
    }
}

static void outputs_without_a_meaning_are_refused(void **state) {
    (void)state;
    const double one = 1;
    Trial trial = facing(0, 0, &one, 0.1);
    trial.settings.torque = true;
    trial_check_refused(&trial, CASIMIR_INVALID, "/outputs", "torque");
    trial.settings.torque = false;
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[1].material = &DRUDE;
    trial_check_refused(&trial, CASIMIR_INVALID, "/bodies/1/material", "turn the plane");
    trial = trial_of(sphere_of(1), sphere_of(1), 3, 0.1);
    trial.settings.force_gradient = true;
    trial_check_refused(&trial, CASIMIR_INVALID, "/outputs", "sweep");
    trial.settings.force_gradient = false;
    trial.settings.proximity = true;
    trial_add(&trial, sphere_of(1), 6, 0, 0);
    trial_check_refused(&trial, CASIMIR_INVALID, "/outputs", "two bodies");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scalar_energies_and_forces_match_multipoles),
        cmocka_unit_test(electromagnetic_energies_and_forces_match_mie),
        cmocka_unit_test(two_mirrors_have_casimirs_pressure),
        cmocka_unit_test(real_plates_converge_at_the_tightest_tolerances),
        cmocka_unit_test(the_whole_sum_lists_its_terms),
        cmocka_unit_test(a_limit_is_not_blamed_on_a_mesh),
        cmocka_unit_test(the_gradient_is_the_slope_of_the_force),
        cmocka_unit_test(the_elements_agree_on_dirichlet_walls),
        cmocka_unit_test(the_elements_agree_on_neumann_walls),
        cmocka_unit_test(the_elements_agree_on_materials),
        cmocka_unit_test(the_elements_agree_on_a_coated_plane),
        cmocka_unit_test(every_solver_gives_the_gradient),
        cmocka_unit_test(no_stored_value_serves_another_job),
        cmocka_unit_test(jobs_that_need_a_matrix_keep_the_elements),
        cmocka_unit_test(outputs_without_a_meaning_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
