/* The discretization `auto` against independent truth: values within the tolerance, and error bars
 * that cover the true error. */
#include "support/check.h"

#include <math.h>
#include <string.h>

#include "support/draw.h"
#include "support/mesh_files.h"
#include "support/multipole.h"
#include "support/trial.h"

static void check_energy(const Trial *trial, size_t index, const CasimirResult *result,
                         double truth) {
    const CasimirPoint *point = &result->points[index];
    assert_true(point->converged);
    assert_true(point->error <= trial->settings.tolerance * fabs(point->energy));
    assert_near(point->energy, truth, point->error);
}

static void check_trial(const Trial *trial, double truth) {
    CasimirResult *result = trial_run(trial);
    check_energy(trial, 0, result, truth);
    assert_int_equal(result->warning_count, 0);
    casimir_result_destroy(result);
}

static void drawn_sphere_pairs_have_honest_error_bars(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 5; seed++) {
        Draw draw = draw_dirichlet(seed);
        assert_true(draw.converged && draw.reported <= draw.tolerance);
        assert_true(draw.actual <= draw.reported);
    }
}

static void one_sweep_holds_from_near_to_very_far(void **state) {
    (void)state;
    const double gaps[] = {1e5, 0.7, 30, 2, 4};
    Trial trial = trial_of(sphere_of(1), sphere_of(0.5), 0, 1e-4);
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 5, .values = gaps, .body = 1, .direction = {1, 2, -2}};
    CasimirResult *result = trial_run(&trial);
    for (size_t i = 0; i < 5; i++)
        check_energy(&trial, i, result,
                     multipole_energy((MultipolePair){.radii = {1, 0.5}, .gap = gaps[i]}));
    casimir_result_destroy(result);
}

static void seven_digits_hold(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 6, 1e-7);
    check_trial(&trial, multipole_energy((MultipolePair){.radii = {1, 1}, .gap = 4}));
}

/* From one degree to the next the error then falls in stairs, and these stop on a flat one. */
static void a_point_source_has_honest_error_bars(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(0.017), 1.704, 3.5e-4);
    check_trial(&trial, multipole_energy((MultipolePair){.radii = {1, 0.017}, .gap = 0.687}));
    const double k = 2.5;
    trial = trial_of(sphere_of(1), sphere_of(0.012), 3.712, 2.6e-3);
    trial_use_wavenumbers(&trial, &k, 1);
    CasimirResult *result = trial_run(&trial);
    assert_near(result->points->nodes->value,
                multipole_xi((MultipolePair){.radii = {1, 0.012}, .gap = 2.7}, k),
                result->points->error);
    casimir_result_destroy(result);
}

/* Far apart, Xi(0) = -C1 C2 / d^2, with C the capacitance over 4 pi. */
static void check_capacitance(CasimirShapeSpec shape, double tolerance, double capacitance) {
    const double zero = 0, distance = 1e5;
    Trial trial = trial_of(shape, shape, distance, tolerance);
    trial_use_wavenumbers(&trial, &zero, 1);
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points->converged);
    assert_near(result->points->nodes->value, -pow(capacitance / distance, 2),
                result->points->error);
    casimir_result_destroy(result);
}

static void edges_and_rims_give_the_known_capacitances(void **state) {
    (void)state;
    check_capacitance(box_of(1, 1, 1), 2e-4, 0.66067815);
    check_capacitance((CasimirShapeSpec){.type = CASIMIR_RECTANGLE, .size = {1, 1}}, 3e-4,
                      0.3667874);
    check_capacitance((CasimirShapeSpec){.type = CASIMIR_DISK, .radius = 1}, 2e-4, 2 / M_PI);
}

/* Thickness t adds about t log(1 / t) to the sheet's capacitance, here under the error bar. */
static void a_very_thin_plate_is_nearly_a_sheet(void **state) {
    (void)state;
    check_capacitance(box_of(1, 1, 1e-4), 1e-2, 0.3667874);
}

static void long_and_flat_ellipsoids_give_the_closed_forms(void **state) {
    (void)state;
    check_capacitance((CasimirShapeSpec){.type = CASIMIR_ELLIPSOID, .semi_axes = {1, 8, 1}}, 1e-4,
                      sqrt(63) / acosh(8));
    check_capacitance((CasimirShapeSpec){.type = CASIMIR_ELLIPSOID, .semi_axes = {1, 1, 0.1}}, 1e-4,
                      sqrt(0.99) / acos(0.1));
}

/* At this tolerance the levels agree far better than they are right. */
static void a_needle_has_an_honest_error_bar(void **state) {
    (void)state;
    check_capacitance((CasimirShapeSpec){.type = CASIMIR_ELLIPSOID, .semi_axes = {1, 1, 50}}, 6e-4,
                      sqrt(2499) / acosh(50));
}

/* The same box, uploaded as 12 long thin triangles and turned in its file. */
static void an_uploaded_box_is_the_box(void **state) {
    (void)state;
    double vertices[24];
    for (size_t v = 0; v < 8; v++) {
        double y = v & 2 ? 1 : -1, z = v & 4 ? 0.02 : -0.02;
        memcpy(vertices + 3 * v,
               (double[]){v & 1 ? 0.2 : -0.2, 0.6 * y - 0.8 * z + 50, 0.8 * y + 0.6 * z},
               3 * sizeof(double));
    }
    const uint32_t triangles[] = {0, 1, 3, 0, 3, 2, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                                  2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 3, 7, 1, 7, 5};
    CasimirMesh *mesh = mesh_of_arrays((CasimirMeshArrays){8, 12, vertices, triangles, NULL});
    const double k = 0.7;
    Trial uploaded = trial_of((CasimirShapeSpec){.type = CASIMIR_MESH, .mesh = mesh, .scale = 1},
                              sphere_of(0.5), 2, 2e-3);
    Trial primitive = trial_of(box_of(0.4, 2, 0.04), sphere_of(0.5), 2, 4e-4);
    uploaded.bodies[1].position[1] = 50;
    trial_use_wavenumbers(&uploaded, &k, 1);
    trial_use_wavenumbers(&primitive, &k, 1);
    CasimirResult *result = trial_run(&uploaded);
    assert_true(result->points->converged);
    assert_near(result->points->nodes->value, trial_value(&primitive), result->points->error);
    casimir_result_destroy(result);
    casimir_mesh_destroy(mesh);
}

/* Six blunt edges meet in a point that is far more singular than they are. */
static void a_spike_has_an_honest_error_bar(void **state) {
    (void)state;
    double vertices[21] = {0};
    uint32_t triangles[30];
    for (size_t i = 0; i < 6; i++) {
        double angle = M_PI * (double)i / 3;
        uint32_t own = 1 + (uint32_t)i, next = 1 + own % 6;
        memcpy(vertices + 3 * (i + 1), (double[]){0.7 * cos(angle), 0.7 * sin(angle), 1.46},
               3 * sizeof(double));
        memcpy(triangles + 3 * i, (uint32_t[]){0, next, own}, 3 * sizeof(uint32_t));
        if (i < 4)
            memcpy(triangles + 18 + 3 * i, (uint32_t[]){1, own + 1, own + 2}, 3 * sizeof(uint32_t));
    }
    CasimirMesh *mesh = mesh_of_arrays((CasimirMeshArrays){7, 10, vertices, triangles, NULL});
    const double k = 1.3;
    Trial trial =
        trial_of((CasimirShapeSpec){.type = CASIMIR_PLANE},
                 (CasimirShapeSpec){.type = CASIMIR_MESH, .mesh = mesh, .scale = 1}, 0, 2e-3);
    trial.bodies[1].position[2] = 0.78;
    trial_use_wavenumbers(&trial, &k, 1);
    double finer = trial_value(&trial);
    trial.settings.tolerance = 0.05;
    CasimirResult *result = trial_run(&trial);
    assert_near(result->points->nodes->value, finer, result->points->error);
    casimir_result_destroy(result);
    casimir_mesh_destroy(mesh);
}

static void a_high_wavenumber_keeps_its_relative_accuracy(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 25, 1e4};
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 3, 1e-3);
    trial_use_wavenumbers(&trial, wavenumbers, 2);
    CasimirResult *result = trial_run(&trial);
    for (size_t j = 0; j < 2; j++)
        assert_near(result->points->nodes[j].value,
                    multipole_xi((MultipolePair){.radii = {1, 1}, .gap = 1}, wavenumbers[j]),
                    result->points->nodes[j].error);
    casimir_result_destroy(result);
    trial_use_wavenumbers(&trial, wavenumbers + 2, 1);
    result = trial_run(&trial);
    assert_true(result->points->nodes->value == 0);
    assert_contains(result->warnings[0], "given as 0");
    casimir_result_destroy(result);
}

static void a_limit_gives_the_best_value_and_says_so(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 2.5, 1e-8);
    trial.settings.limits.seconds = 0.3;
    CasimirResult *result = trial_run(&trial);
    assert_false(result->points->converged);
    assert_near(result->points->energy,
                multipole_energy((MultipolePair){.radii = {1, 1}, .gap = 0.5}),
                result->points->error);
    assert_contains(result->warnings[0], "limits.seconds");
    casimir_result_destroy(result);
    trial.settings.limits.seconds = 0;
    result = trial_run(&trial);
    assert_true(!result->points->converged && isnan(result->points->error) &&
                result->points->energy < 0);
    casimir_result_destroy(result);
}

static void fixed_meshes_claim_only_what_they_estimate(void **state) {
    (void)state;
    const double k = 0.8, truth = multipole_xi((MultipolePair){.radii = {1, 1}, .gap = 0.5}, k);
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 2.5, 1e-4);
    trial_use_wavenumbers(&trial, &k, 1);
    trial_use_uniform(&trial, 0.4);
    CasimirResult *result = trial_run(&trial);
    assert_true(isnan(result->points->sources.mesh));
    assert_contains(result->warnings[0], "large beside the gap");
    casimir_result_destroy(result);
    trial_use_uniform(&trial, 0.2);
    result = trial_run(&trial);
    assert_false(result->points->converged);
    assert_near(result->points->nodes->value, truth, result->points->error);
    assert_relative(result->points->nodes->value, truth, 5e-3);
    casimir_result_destroy(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drawn_sphere_pairs_have_honest_error_bars),
        cmocka_unit_test(one_sweep_holds_from_near_to_very_far),
        cmocka_unit_test(seven_digits_hold),
        cmocka_unit_test(a_point_source_has_honest_error_bars),
        cmocka_unit_test(edges_and_rims_give_the_known_capacitances),
        cmocka_unit_test(a_very_thin_plate_is_nearly_a_sheet),
        cmocka_unit_test(long_and_flat_ellipsoids_give_the_closed_forms),
        cmocka_unit_test(a_needle_has_an_honest_error_bar),
        cmocka_unit_test(an_uploaded_box_is_the_box),
        cmocka_unit_test(a_spike_has_an_honest_error_bar),
        cmocka_unit_test(a_high_wavenumber_keeps_its_relative_accuracy),
        cmocka_unit_test(a_limit_gives_the_best_value_and_says_so),
        cmocka_unit_test(fixed_meshes_claim_only_what_they_estimate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
