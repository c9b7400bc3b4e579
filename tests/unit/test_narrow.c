/* Narrow gaps and large meshes: the dense and hierarchical methods, the choice among the methods,
 * and the lifted levels. */
#include "support/check.h"

#include <math.h>

#include "study/level.h"
#include "support/loads.h"
#include "support/models.h"
#include "support/multipole.h"
#include "support/shelf.h"
#include "support/trial.h"

static const CasimirShapeSpec PLANE = {.type = CASIMIR_PLANE};

static void tilted_unequal_sheets(void **state) {
    (void)state;
    Trial trial = trial_stacked(sheet_of(12, 1.2), sheet_of(9, 1), 0.4);
    trial.bodies[1].rotation = (CasimirRotation){{4, 1, 9}, 4};
    check_hierarchical_agrees(trial, 0.2, CASIMIR_METHOD_DENSE);
}

static void unlike_walls_above_a_mirror(void **state) {
    (void)state;
    Trial trial = trial_stacked(PLANE, box_of(7, 0.6, 0.6), 0.6);
    trial_add(&trial, sheet_of(9, 1), 1, 1.2, 0.4);
    trial.bodies[1].boundary = CASIMIR_NEUMANN;
    check_hierarchical_agrees(trial, 0.25, CASIMIR_METHOD_KRYLOV);
}

static void a_conducting_ring_above_a_real_plane(void **state) {
    (void)state;
    Trial trial = trial_stacked(
        PLANE, (CasimirShapeSpec){.type = CASIMIR_TORUS, .major_radius = 1.5, .minor_radius = 0.3},
        1.1);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = &SILICON;
    trial.bodies[1].rotation = (CasimirRotation){{1, 0, 0}, 5};
    check_hierarchical_agrees(trial, 0.4, CASIMIR_METHOD_DENSE);
}

static void penetrable_rods(void **state) {
    (void)state;
    Trial trial = trial_stacked(box_of(6, 0.4, 0.4), box_of(6, 0.4, 0.4), 0.8);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = trial.bodies[1].material = &SILICON;
    trial.bodies[1].position[0] = 0.5;
    check_hierarchical_agrees(trial, 0.4, CASIMIR_METHOD_DENSE);
}

static void circles(void **state) {
    (void)state;
    const CasimirShapeSpec circle = {.type = CASIMIR_CIRCLE, .radius = 1};
    const double k = 0.5;
    Trial trial = trial_of(circle, circle, 2.05, 1e-6);
    trial_use_wavenumbers(&trial, &k, 1);
    trial_use_uniform(&trial, 0.01);
    trial.settings.solver.method = CASIMIR_METHOD_DENSE;
    double expected = trial_value(&trial);
    trial.settings.solver.method = CASIMIR_METHOD_HIERARCHICAL;
    assert_relative(trial_value(&trial), expected, 1e-6);
}

/* Xi is 1e-6 and 1e-17 here. A subtraction would lose the second altogether. */
static void a_tiny_xi_keeps_its_digits(void **state) {
    (void)state;
    const double wavenumbers[] = {7, 20};
    for (int has_plane = 0; has_plane < 2; has_plane++) {
        Trial trial = trial_stacked(has_plane ? PLANE : sheet_of(6, 0.6), sheet_of(6, 0.6), 1);
        trial_use_wavenumbers(&trial, wavenumbers, 2);
        trial_use_uniform(&trial, 0.15);
        trial.settings.solver.method = CASIMIR_METHOD_KRYLOV;
        CasimirResult *expected = trial_run(&trial);
        for (int i = 0; i < 2; i++) {
            trial.settings.solver.method = i ? CASIMIR_METHOD_HIERARCHICAL : CASIMIR_METHOD_DENSE;
            CasimirResult *found = trial_run(&trial);
            assert_true(found->points->converged);
            for (size_t j = 0; j < 2; j++)
                assert_relative(found->points->nodes[j].value, expected->points->nodes[j].value,
                                6e-4);
            casimir_result_destroy(found);
        }
        casimir_result_destroy(expected);
    }
}

static Level planned(const Trial *trial, int index, bool *has_hierarchical_factor) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    assert_ok(level_make(study, study->bands, index, &error), &error);
    Level level = study->bands->levels[index];
    *has_hierarchical_factor = level.meshes->has_hierarchical_factor;
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return level;
}

static void the_method_follows_the_gap_and_the_size(void **state) {
    (void)state;
    bool is_hierarchical;
    Trial wide = trial_stacked(box_of(1, 1, 1), box_of(1, 1, 1), 2),
          narrow = trial_stacked(PLANE, sphere_of(10), 11),
          large = trial_stacked(sheet_of(40, 40), sheet_of(40, 40), 1),
          fine = trial_stacked(sphere_of(1), sphere_of(1), 2.5);
    assert_int_equal(planned(&wide, 2, &is_hierarchical).method, CASIMIR_METHOD_KRYLOV);
    assert_false(is_hierarchical);
    assert_int_equal(planned(&narrow, 2, &is_hierarchical).method, CASIMIR_METHOD_DENSE);
    Level level = planned(&large, 2, &is_hierarchical);
    assert_int_equal(level.method, CASIMIR_METHOD_HIERARCHICAL);
    assert_true(level.cost.memory_bytes < (double)level.unknowns * (double)level.unknowns);
    trial_use_uniform(&fine, 0.04);
    assert_int_equal(planned(&fine, 0, &is_hierarchical).method, CASIMIR_METHOD_KRYLOV);
    assert_true(is_hierarchical);
    large.settings.eigenvalues = 3;
    assert_int_equal(planned(&large, 0, &is_hierarchical).method, CASIMIR_METHOD_KRYLOV);
    large.settings.solver.method = CASIMIR_METHOD_HIERARCHICAL;
    trial_check_refused(&large, CASIMIR_INVALID, "/eigenvalues", "hierarchical");
}

/* The first body is of silica. */
static void check_penetrable_factor(Trial trial, double size, double k, double tolerance) {
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = &SILICA;
    trial_use_uniform(&trial, size);
    trial_use_wavenumbers(&trial, &k, 1);
    trial.settings.solver.method = CASIMIR_METHOD_KRYLOV;
    double expected = trial_value(&trial);
    trial.settings.solver.method = CASIMIR_METHOD_HIERARCHICAL;
    assert_relative(trial_value(&trial), expected, tolerance);
}

/* A truncation that suits a conductor would leave 2.5e-4 here. */
static void a_penetrable_flake_keeps_its_digits(void **state) {
    (void)state;
    check_penetrable_factor(trial_stacked(box_of(2, 2, 0.03), sphere_of(0.5), 2), 0.25, 0.5, 1e-4);
}

/* At k = 0 the ring's two cycles are joined by an entry 1e7 times the others. */
static void a_penetrable_ring_keeps_its_static_term(void **state) {
    (void)state;
    Trial trial = trial_stacked(
        (CasimirShapeSpec){.type = CASIMIR_TORUS, .major_radius = 1, .minor_radius = 0.1},
        sphere_of(0.1), 2);
    trial.bodies[1].material = &SILICA;
    check_penetrable_factor(trial, 0.15, 0, 6e-4);
}

/* The factor is hierarchical here, and the compression's errors must not grow with the mesh. */
static void krylov_on_a_fine_mesh_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    const double k = 0.8;
    bool is_hierarchical;
    Trial trial = trial_stacked(sphere_of(1), sphere_of(1), 2.5);
    trial_use_uniform(&trial, 0.06);
    trial_use_wavenumbers(&trial, &k, 1);
    trial.settings.solver.method = CASIMIR_METHOD_KRYLOV;
    planned(&trial, 0, &is_hierarchical);
    assert_true(is_hierarchical);
    CasimirResult *result = trial_run(&trial);
    trial.settings.tolerance = 1e-5;
    assert_near(result->points->nodes->value, trial_value(&trial), result->points->error);
    casimir_result_destroy(result);
}

/* Nine nodes on each of the two lower levels, and two on the finest. */
static void a_lifted_level_matches_the_multipoles(void **state) {
    (void)state;
    Trial trial = trial_stacked(PLANE, sphere_of(6), 7);
    Shelf shelf = {.threads.count = 1};
    assert_int_equal(shelf_finish(&trial, &shelf).tasks, 20);
    const CasimirPoint *point = shelf.result->points;
    MultipolePair pair = {.bodies = MULTIPOLE_SPHERE_AND_PLANE, .radii = {6}, .gap = 1};
    assert_true(point->converged && point->level == 2 && point->node_count == 9);
    assert_near(point->energy, multipole_energy(pair), point->error);
    for (size_t j = 0; j < point->node_count; j++)
        assert_near(point->nodes[j].value, multipole_xi(pair, point->nodes[j].k),
                    1e-4 * fabs(point->nodes->value));
    shelf_clear(&shelf);
}

/* It weighs higher wavenumbers than the energy does, where a finer level gains more. */
static void a_lifted_trace_matches_the_multipoles(void **state) {
    (void)state;
    Trial trial = trial_stacked(sphere_of(1), sphere_of(1), 3);
    trial.settings.trace_exponent = 3.3;
    CasimirResult *result = trial_run(&trial);
    assert_near(result->points->trace,
                multipole_trace((MultipolePair){.radii = {1, 1}, .gap = 1}, 3.3),
                result->points->trace_error / 2);
    casimir_result_destroy(result);
}

/* The speck is nearest, but the two spheres couple more. At this k their terms just add. */
static void a_speck_hides_no_surface_from_a_fast_decaying_field(void **state) {
    (void)state;
    const double k = 40;
    Trial spheres = trial_stacked(sphere_of(1), sphere_of(1), 2.42);
    spheres.settings.tolerance = 1e-2;
    trial_use_wavenumbers(&spheres, &k, 1);
    Trial all = spheres, speck = spheres;
    trial_add(&all, sphere_of(1e-6), 0, 0, -1.05);
    speck.bodies[1] = all.bodies[2];
    for (size_t b = 0; b < 3; b++)
        spheres.bodies[b].boundary = all.bodies[b].boundary = speck.bodies[b].boundary =
            CASIMIR_NEUMANN;
    assert_relative(trial_value(&all), trial_value(&spheres) + trial_value(&speck), 2e-2);
}

/* Xi is 1e-175, and its square would underflow. */
static void a_plane_reflects_a_field_that_has_all_but_vanished(void **state) {
    (void)state;
    const double k = 200;
    Trial trial = trial_stacked(PLANE, sphere_of(0.02), 1.02);
    trial_use_wavenumbers(&trial, &k, 1);
    MultipolePair pair = {.bodies = MULTIPOLE_SPHERE_AND_PLANE, .radii = {0.02}, .gap = 1};
    assert_relative(trial_value(&trial), multipole_xi(pair, k), 1e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tilted_unequal_sheets),
        cmocka_unit_test(unlike_walls_above_a_mirror),
        cmocka_unit_test(a_conducting_ring_above_a_real_plane),
        cmocka_unit_test(penetrable_rods),
        cmocka_unit_test(circles),
        cmocka_unit_test(a_tiny_xi_keeps_its_digits),
        cmocka_unit_test(the_method_follows_the_gap_and_the_size),
        cmocka_unit_test(a_penetrable_flake_keeps_its_digits),
        cmocka_unit_test(a_penetrable_ring_keeps_its_static_term),
        cmocka_unit_test(krylov_on_a_fine_mesh_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(a_lifted_trace_matches_the_multipoles),
        cmocka_unit_test(a_speck_hides_no_surface_from_a_fast_decaying_field),
        cmocka_unit_test(a_plane_reflects_a_field_that_has_all_but_vanished),
        cmocka_unit_test(a_lifted_level_matches_the_multipoles)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
