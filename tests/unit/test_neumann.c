/* Neumann walls, alone and beside Dirichlet ones, against multipoles and closed forms. */
#include "support/check.h"

#include <math.h>

#include "support/levels.h"
#include "support/listed.h"
#include "support/loads.h"
#include "support/mesh_files.h"
#include "support/multipole.h"
#include "support/staging.h"

/* Bit b of `walls` makes body b Neumann's. */
static Trial with_walls(Trial trial, unsigned walls) {
    for (size_t b = 0; b < trial.body_count; b++)
        trial.bodies[b].boundary = walls >> b & 1 ? CASIMIR_NEUMANN : CASIMIR_DIRICHLET;
    return trial;
}

static Trial trial_for(MultipolePair pair, double tolerance) {
    CasimirShapeType type = pair.bodies == MULTIPOLE_CIRCLES ? CASIMIR_CIRCLE : CASIMIR_SPHERE;
    Trial trial = trial_of((CasimirShapeSpec){.type = type, .radius = pair.radii[0]},
                           (CasimirShapeSpec){.type = type, .radius = pair.radii[1]},
                           pair.radii[0] + pair.radii[1] + pair.gap, tolerance);
    if (pair.bodies == MULTIPOLE_SPHERE_AND_PLANE)
        trial.bodies[1] = (CasimirBody){
            .name = "plane", .shape = PLANE, .position = {0, 0, -pair.radii[0] - pair.gap}};
    trial.settings.mass = pair.mass;
    trial.settings.temperature = pair.temperature;
    return with_walls(trial, pair.is_neumann[0] + 2U * pair.is_neumann[1]);
}

static void every_pair_of_walls_matches_down_to_the_static_limit(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 1e-7, 3e-4, 0.9};
    for (int bodies = MULTIPOLE_SPHERES; bodies <= MULTIPOLE_CIRCLES; bodies++)
        for (unsigned walls = 1; walls < 4; walls++)
            for (size_t j = bodies == MULTIPOLE_CIRCLES; j < 4; j++) {
                MultipolePair pair = {bodies, {1, 1}, 1.2, .is_neumann = {walls & 1, walls >> 1}};
                double truth = multipole_xi(pair, wavenumbers[j]);
                assert_true((truth < 0) == (walls == 3));
                listed_check(trial_for(pair, 1e-3), wavenumbers[j], truth, 1e-8);
            }
}

static void unlike_walls_repel_at_a_temperature_and_with_a_mass(void **state) {
    (void)state;
    MultipolePair pair = {MULTIPOLE_SPHERES, {1, 0.7}, 1.5, 0.2, 0.15, {true, false}};
    Trial trial = trial_for(pair, 3e-3);
    trial.settings.force = true;
    CasimirResult *result = trial_run(&trial);
    const CasimirPoint *point = result->points;
    assert_true(point->converged && point->energy > 0 && point->forces[1].value[0] > 0);
    assert_near(point->energy, multipole_energy(pair), point->error);
    assert_near(point->forces[1].value[0], multipole_force(pair), point->forces[1].error);
    casimir_result_destroy(result);
}

/* Xi nears its limit as k^2 log k, so the multipoles at a small k give that. */
static void neumann_circles_have_a_static_term(void **state) {
    (void)state;
    MultipolePair pair = {MULTIPOLE_CIRCLES, {1, 0.3}, 1.7, .is_neumann = {true, true}};
    double static_xi = multipole_xi(pair, 1e-7);
    listed_check(trial_for(pair, 1e-5), 0, static_xi, 1e-8);
    for (int tenfold = 0; tenfold < 3; tenfold++) {
        double temperature = 0.01 * pow(10, tenfold), sum = static_xi / 2;
        for (int n = 1; n * temperature < 1.5; n++)
            sum += multipole_xi(pair, 2 * M_PI * temperature * n);
        Trial trial = trial_for(pair, 1e-5);
        trial.settings.temperature = temperature;
        CasimirResult *result = trial_run(&trial);
        assert_true(result->points->converged);
        assert_near(result->points->energy, temperature * sum, result->points->error);
        casimir_result_destroy(result);
    }
}

/* Static dipoles of polarizability a, which is R^3 / 2 for a sphere and 2 R^3 / (3 pi) across a
 * disk, give Xi = -a a' (4 along their line, and 1 for each direction across it) / d^6. */
static void far_bodies_are_dipoles_at_any_scale(void **state) {
    (void)state;
    for (int power = -9; power <= 9; power += 18) {
        double radius = pow(10, power);
        listed_check(
            with_walls(trial_of(sphere_of(radius), sphere_of(radius), 1e8 * radius, 1e-4), 3), 0,
            -1.5e-48, 1e-12);
    }
    const CasimirShapeSpec disk = {.type = CASIMIR_DISK, .radius = 1};
    listed_check(with_walls(trial_of(disk, disk, 1e4, 3e-3), 3), 0, -pow(2 / (3 * M_PI), 2) * 1e-24,
                 1e-7);
}

static void the_error_falls_at_the_rates_of_theory(void **state) {
    (void)state;
    const double k = 0.7;
    for (unsigned walls = 0; walls < 4; walls += 3) {
        MultipolePair pair = {MULTIPOLE_SPHERES, {1, 1}, 1, .is_neumann = {walls, walls}};
        Trial trial = trial_for(pair, 1e-5);
        trial_use_wavenumbers(&trial, &k, 1);
        levels_check_rate(&trial, 4, multipole_xi(pair, k), 10, 70);
        uniform_check_rate(trial, 0.4, multipole_xi(pair, k), 3.4, 4.6);
    }
}

static void loads_are_the_slopes_of_the_energy(void **state) {
    (void)state;
    check_loads(with_walls(three_unlike_bodies(false), 3), 3e-5);
    check_loads(with_walls(three_unlike_bodies(true), 5), 3e-5);
}

/* Across a gap far below the triangles' size, and across one far above the bodies'. */
static void loads_hold_under_the_graded_rules_and_under_multipoles(void **state) {
    (void)state;
    const double distances[] = {1.03, 3000};
    for (size_t i = 0; i < 2; i++) {
        Trial trial =
            with_walls(trial_of(box_of(1, 0.5, 0.7), box_of(1, 0.6, 0.4), distances[i], 1e-5),
                       1 + (unsigned)i);
        trial_use_uniform(&trial, 2);
        trial.settings.temperature = 1e3;
        const double shifts[] = {0, -1e-4 * (distances[i] - 1), 1e-4 * (distances[i] - 1)};
        trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                     .count = 3,
                                     .values = shifts,
                                     .body = 1,
                                     .direction = {1, 0, 0}};
        trial.settings.force = true;
        trial.settings.solver.method = CASIMIR_METHOD_DENSE;
        CasimirResult *result = trial_run(&trial);
        const CasimirPoint *p = result->points;
        assert_relative(p->forces[1].value[0], (p[1].energy - p[2].energy) / (2 * shifts[2]), 2e-3);
        casimir_result_destroy(result);
    }
}

static void every_method_gives_the_same_xi(void **state) {
    (void)state;
    Trial trial = with_walls(trial_of(sphere_of(1), sphere_of(0.8), 3, 1e-4), 3);
    trial_use_uniform(&trial, 0.4);
    listed_check_methods(trial, 1e-3);
    /* A Dirichlet body over a Neumann plane has a definite matrix, and a positive Xi. */
    trial = trial_for(
        (MultipolePair){MULTIPOLE_SPHERE_AND_PLANE, {1, 1}, 1.5, .is_neumann = {false, true}},
        1e-4);
    trial_use_uniform(&trial, 0.4);
    listed_check_methods(trial, 1e-3);
}

/* Elements that the field does not reach are left out, and the rest gets a rim. */
static void a_high_wavenumber_keeps_its_relative_accuracy(void **state) {
    (void)state;
    MultipolePair pair = {MULTIPOLE_SPHERES, {1, 1}, 0.5, .is_neumann = {true, true}};
    listed_check(trial_for(pair, 1e-2), 14, multipole_xi(pair, 14), 1e-8);
}

/* All have the same mesh, poses and wavenumber. A task's id covers the keys of its values. */
static void no_stored_value_serves_another_physics(void **state) {
    (void)state;
    enum { VARIANTS = 15 };
    const double k = 1;
    const CasimirMaterial glass = {.epsilon = 2}, magnet = {.epsilon = 2, .mu = 2};
    const CasimirLayer thin = {&glass, 0.1}, thick = {&glass, 0.2};
    Trial trials[VARIANTS], base = trial_of(box_of(1, 1, 1), box_of(1, 1, 1), 3, 1e-3);
    trial_add(&base, PLANE, 0, 0, -2);
    trial_use_uniform(&base, 1);
    trial_use_wavenumbers(&base, &k, 1);
    for (unsigned i = 0; i < VARIANTS; i++) {
        trials[i] = with_walls(base, i < 8 ? i : 0);
        trials[i].settings.field = i < 8 ? CASIMIR_FIELD_SCALAR : CASIMIR_FIELD_ELECTROMAGNETIC;
    }
    trials[9].bodies[0].material = trials[10].bodies[2].material = trials[11].medium = &glass;
    trials[12].bodies[0].material = &magnet;
    trials[13].bodies[2].layers = &thin;
    trials[14].bodies[2].layers = &thick;
    trials[13].bodies[2].layer_count = trials[14].bodies[2].layer_count = 1;
    CasimirKey ids[VARIANTS];
    for (int i = 0; i < VARIANTS; i++) {
        ids[i] = trial_task_ids(&trials[i]).first;
        for (int j = 0; j < i; j++)
            assert_memory_not_equal(&ids[i], &ids[j], sizeof(CasimirKey));
    }
}

static void what_is_not_supported_is_refused_by_name(void **state) {
    (void)state;
    const double k = 1;
    const Trial mixed = with_walls(trial_of(sphere_of(1), sphere_of(1), 3, 1e-3), 1);
    Trial trial = mixed;
    trial.settings.solver.method = CASIMIR_METHOD_ARNOLDI;
    trial_check_refused(&trial, CASIMIR_INVALID, "/solver/method", "indefinite");
    trial = mixed;
    trial.settings.eigenvalues = 3;
    trial_check_refused(&trial, CASIMIR_INVALID, "/eigenvalues", "complex");
    trial = mixed;
    trial_use_wavenumbers(&trial, &k, 1);
    trial.settings.real_wavenumbers = true;
    trial_check_refused(&trial, CASIMIR_INVALID, "/bodies/0/boundary", "real_wavenumbers");
    trial = mixed;
    trial.bodies[0].shape = (CasimirShapeSpec){.type = CASIMIR_RECTANGLE, .size = {1, 1}};
    trial_use_uniform(&trial, 2);
    trial_check_refused(&trial, CASIMIR_INVALID, "/discretization", "all rim");
}

/* Two tetrahedra, one within the other. */
static void a_dirichlet_body_in_a_neumann_cavity_is_refused(void **state) {
    (void)state;
    double vertices[24] = {5, 5, 5, 5, -5, -5, -5, 5, -5, -5, -5, 5};
    uint32_t triangles[24] = {0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2};
    for (size_t i = 0; i < 12; i++) {
        vertices[12 + i] = 1.5 * vertices[i];
        triangles[12 + i] = triangles[i] + 4;
    }
    CasimirMesh *mesh = mesh_of_arrays((CasimirMeshArrays){8, 8, vertices, triangles, NULL});
    Trial trial =
        with_walls(trial_of((CasimirShapeSpec){.type = CASIMIR_MESH, .mesh = mesh, .scale = 1},
                            sphere_of(0.5), 0.3, 1e-2),
                   1);
    trial_check_refused(&trial, CASIMIR_INVALID, "/bodies/0/boundary", "closed cavity");
    /* Only the last of this body's two sheets is inside. */
    const double corners[] = {20, 0, 0, 21, 0, 0, 20, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0};
    CasimirMesh *sheets = mesh_of_arrays(
        (CasimirMeshArrays){6, 2, corners, (const uint32_t[]){0, 1, 2, 3, 4, 5}, NULL});
    trial.bodies[1].shape = (CasimirShapeSpec){.type = CASIMIR_MESH, .mesh = sheets, .scale = 1};
    trial_check_refused(&trial, CASIMIR_INVALID, "/bodies/0/boundary", "closed cavity");
    casimir_mesh_destroy(sheets);
    casimir_mesh_destroy(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pair_of_walls_matches_down_to_the_static_limit),
        cmocka_unit_test(unlike_walls_repel_at_a_temperature_and_with_a_mass),
        cmocka_unit_test(neumann_circles_have_a_static_term),
        cmocka_unit_test(far_bodies_are_dipoles_at_any_scale),
        cmocka_unit_test(the_error_falls_at_the_rates_of_theory),
        cmocka_unit_test(loads_are_the_slopes_of_the_energy),
        cmocka_unit_test(loads_hold_under_the_graded_rules_and_under_multipoles),
        cmocka_unit_test(every_method_gives_the_same_xi),
        cmocka_unit_test(a_high_wavenumber_keeps_its_relative_accuracy),
        cmocka_unit_test(no_stored_value_serves_another_physics),
        cmocka_unit_test(what_is_not_supported_is_refused_by_name),
        cmocka_unit_test(a_dirichlet_body_in_a_neumann_cavity_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
