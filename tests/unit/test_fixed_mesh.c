/* On a fixed mesh no level's change covers the errors of the integrals and the solver. So each
 * error bar is held against a much tighter run on the same mesh. */
#include "support/check.h"
#include "support/loads.h"
#include "support/models.h"

static const CasimirShapeSpec PLANE = {.type = CASIMIR_PLANE};
static const CasimirRotation ASKEW = {{1, 2, 3}, 17};

static void check_xi(Trial trial, double size, double k, double tighter) {
    trial_use_uniform(&trial, size);
    trial_use_wavenumbers(&trial, &k, 1);
    CasimirResult *result = trial_run(&trial);
    trial.settings.tolerance = tighter;
    assert_near(result->points->nodes->value, trial_value(&trial), result->points->error);
    casimir_result_destroy(result);
}

/* Here errors of the integrals hardly average, and the long waves magnify them. */
static void a_fixed_mesh_in_a_narrow_gap_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    Trial trial = trial_stacked(
        PLANE, (CasimirShapeSpec){.type = CASIMIR_TORUS, .major_radius = 2, .minor_radius = 0.6},
        0.87);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.settings.tolerance = 1e-4;
    check_xi(trial, 0.33, 0, 1e-6);
}

static void elements_far_wider_than_the_gap_keep_the_accuracy_that_they_claim(void **state) {
    (void)state;
    const double gaps[] = {0.01, 0.05, 0.15};
    for (size_t i = 0; i < 3; i++) {
        Trial trial = trial_stacked(sheet_of(1, 1), sheet_of(1, 0.9), gaps[i]);
        trial.bodies[1].position[0] = 0.03;
        trial.settings.tolerance = 1e-5;
        check_xi(trial, 0.2, 0.5, 1e-7);
    }
}

/* The box's block with its image is one leaf of low rank, which is not quite symmetric. */
static void every_method_keeps_a_neutral_body_above_a_mirror_within_its_error(void **state) {
    (void)state;
    const double k = 0.012;
    const CasimirMethod methods[] = {CASIMIR_METHOD_KRYLOV, CASIMIR_METHOD_DENSE,
                                     CASIMIR_METHOD_HIERARCHICAL};
    Trial trial = trial_stacked(PLANE, box_of(0.8, 0.6, 0.7), 1.017);
    trial.bodies[1].boundary = CASIMIR_NEUMANN;
    trial.bodies[1].rotation = (CasimirRotation){{1, 0, 0}, -1};
    trial_use_uniform(&trial, 0.15);
    trial_use_wavenumbers(&trial, &k, 1);
    trial.settings.tolerance = 1e-7;
    double exact = trial_value(&trial);
    trial.settings.tolerance = 1e-2;
    for (size_t i = 0; i < COUNT(methods); i++) {
        trial.settings.solver.method = methods[i];
        CasimirResult *result = trial_run(&trial);
        assert_near(result->points->nodes->value, exact, result->points->error);
        casimir_result_destroy(result);
    }
}

static void check_torques(Trial trial, double size, double cutoff) {
    trial.settings.torque = true;
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 2;
    trial.settings.quadrature.cutoff = cutoff;
    trial_use_uniform(&trial, size);
    CasimirResult *loose = trial_run(&trial);
    trial.settings.tolerance = 1e-5;
    CasimirResult *tight = trial_run(&trial);
    assert_loads_agree(loose->points->torques, tight->points->torques, 2);
    casimir_result_destroy(loose);
    casimir_result_destroy(tight);
}

/* It nearly cancels, and the integrals' errors do not. */
static void a_small_torque_on_a_fixed_mesh_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    Trial trial = trial_stacked(sphere_of(1), sphere_of(0.7), 1.9);
    trial.bodies[0].boundary = trial.bodies[1].boundary = CASIMIR_NEUMANN;
    trial.bodies[1].position[1] = 0.1;
    check_torques(trial, 0.25, 1);
}

static void a_distant_torque_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    Trial trial = trial_stacked(PLANE, box_of(1, 1, 0.97), 500);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = &SILICON;
    trial.bodies[1].material = &SILICA;
    trial.bodies[1].rotation = ASKEW;
    check_torques(trial, 0.5, 0.002);
}

static void check_materials(Trial trial, CasimirMaterial first, CasimirMaterial second, double size,
                            double k) {
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = &first;
    trial.bodies[1].material = &second;
    check_xi(trial, size, k, trial.settings.tolerance / 20);
}

/* J and M nearly cancel, and the errors of their integrals do not. */
static void faint_bodies_keep_the_accuracy_that_they_claim(void **state) {
    (void)state;
    const CasimirMaterial faint = {.epsilon = 1.01}, fainter = {.epsilon = 1.002};
    check_materials(trial_stacked(PLANE, box_of(1.5, 1.2, 1), 1.8), fainter, fainter, 0.45, 0);
    check_materials(trial_stacked(sphere_of(1), sphere_of(1), 2.7), faint, faint, 0.25, 0.5);
}

/* Here the plane's electric reflection nearly cancels its magnetic one. */
static void a_magnetic_body_above_a_metal_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    check_materials(trial_stacked(PLANE, box_of(1, 1, 1), 1), DRUDE_GOLD,
                    (CasimirMaterial){.epsilon = 1, .mu = 3}, 0.5, 1e-5);
}

/* Xi is 1e-4 of what two like cubes have. */
static void a_magnet_far_from_a_dielectric_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    Trial trial = trial_stacked(box_of(1, 1, 1), box_of(1, 1, 1), 7);
    trial.bodies[1].rotation = ASKEW;
    check_materials(trial, (CasimirMaterial){.epsilon = 3},
                    (CasimirMaterial){.epsilon = 1, .mu = 3}, 0.3, 0);
}

static void dielectric_rods_keep_the_accuracy_that_they_claim(void **state) {
    (void)state;
    Trial trial = trial_stacked(box_of(1, 0.01, 0.01), box_of(1, 0.01, 0.01), 500);
    trial.bodies[1].rotation = ASKEW;
    const CasimirMaterial glass = {.epsilon = 3.8};
    trial.settings.tolerance = 1e-4;
    check_materials(trial, glass, glass, 0.26, 0);
}

/* The field would not reach the far faces, but the mesh's density does. */
static void a_coarse_mesh_keeps_its_far_elements_at_a_high_wavenumber(void **state) {
    (void)state;
    Trial trial = trial_stacked(box_of(1, 1, 1), box_of(1, 1, 1), 1.5);
    trial.bodies[1].rotation = ASKEW;
    trial.settings.tolerance = 1e-4;
    check_xi(trial, 0.4, 30, 1e-7);
}

static void the_tightest_tolerances_hold(void **state) {
    (void)state;
    Trial trial = trial_stacked(box_of(1, 0.5, 0.3), box_of(1, 0.5, 0.3), 0.8);
    trial.bodies[0].boundary = trial.bodies[1].boundary = CASIMIR_NEUMANN;
    trial.bodies[1].rotation = ASKEW;
    trial.settings.tolerance = 1e-8;
    check_xi(trial, 0.3, 0, 1e-10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fixed_mesh_in_a_narrow_gap_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(elements_far_wider_than_the_gap_keep_the_accuracy_that_they_claim),
        cmocka_unit_test(every_method_keeps_a_neutral_body_above_a_mirror_within_its_error),
        cmocka_unit_test(a_small_torque_on_a_fixed_mesh_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(a_magnetic_body_above_a_metal_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(a_distant_torque_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(a_magnet_far_from_a_dielectric_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(dielectric_rods_keep_the_accuracy_that_they_claim),
        cmocka_unit_test(a_coarse_mesh_keeps_its_far_elements_at_a_high_wavenumber),
        cmocka_unit_test(the_tightest_tolerances_hold),
        cmocka_unit_test(faint_bodies_keep_the_accuracy_that_they_claim)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
