/* Forces, torques, temperature, mass, the plane, two dimensions and real wavenumbers. */
#include "support/check.h"

#include <math.h>

#include "base/vec3.h"
#include "support/loads.h"
#include "support/multipole.h"
#include "support/staging.h"
#include "support/trial.h"

static const CasimirShapeSpec CIRCLE = {.type = CASIMIR_CIRCLE, .radius = 1};

static Trial above_plane(CasimirShapeSpec shape, double height, double tolerance) {
    Trial trial = trial_of(PLANE, shape, 0, tolerance);
    trial.bodies[1].position[2] = height;
    return trial;
}

/* The second body lies along this axis from the first. */
static void check_pair(Trial trial, MultipolePair pair, int axis) {
    trial.settings.force = true;
    trial.settings.mass = pair.mass;
    trial.settings.temperature = pair.temperature;
    CasimirResult *result = trial_run(&trial);
    const CasimirPoint *point = result->points;
    assert_true(point->converged);
    assert_near(point->energy, multipole_energy(pair), point->error);
    double force = multipole_force(pair);
    for (int c = 0; c < 3; c++) {
        assert_near(point->forces[1].value[c], c == axis ? force : 0, point->forces[1].error);
        assert_near(point->forces[0].value[c], -point->forces[1].value[c], 1e-12 * fabs(force));
    }
    assert_true(point->forces[1].error <= trial.settings.tolerance * fabs(force) * 1.01);
    casimir_result_destroy(result);
}

static void spheres_match_at_any_temperature_and_mass(void **state) {
    (void)state;
    const double cases[][2] = {{0, 0}, {0.1, 0}, {50, 0}, {0, 0.5}, {0.3, 4}};
    for (size_t i = 0; i < 5; i++)
        check_pair(
            trial_of(sphere_of(1), sphere_of(1), 3.5, 5e-4),
            (MultipolePair){
                .radii = {1, 1}, .gap = 1.5, .temperature = cases[i][0], .mass = cases[i][1]},
            0);
}

static void a_low_temperature_takes_the_nodes_of_none(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 4, 1e-3);
    CasimirResult *cold = trial_run(&trial);
    trial.settings.temperature = 1e-9;
    CasimirResult *warm = trial_run(&trial);
    assert_int_equal(warm->points->node_count, cold->points->node_count);
    assert_relative(warm->points->energy, cold->points->energy, 1e-7);
    casimir_result_destroy(cold);
    casimir_result_destroy(warm);
}

static void a_sphere_above_a_plane_matches(void **state) {
    (void)state;
    check_pair(
        above_plane(sphere_of(1), 1.6, 3e-4),
        (MultipolePair){
            .bodies = MULTIPOLE_SPHERE_AND_PLANE, .radii = {1}, .gap = 0.6, .temperature = 0.13},
        2);
    Trial hot = above_plane(sphere_of(1), -1.3, 1e-5);
    hot.settings.temperature = 100;
    double q = exp(-acosh(1.3)), xi = 0;
    for (int l = 0; l < 100; l++)
        xi += (2 * l + 1) * log1p(-pow(q, 2 * l + 1));
    assert_relative(trial_value(&hot), 100 * xi / 2, 1e-5);
}

/* The operator of a body and its mirror image splits into odd and even parts, and a plane keeps the
 * odd one. Far apart, the first order of the odd part is all there is: -C / (2 height). */
static void a_far_plane_sees_the_capacitance(void **state) {
    (void)state;
    const double zero = 0;
    Trial trial = above_plane((CasimirShapeSpec){.type = CASIMIR_DISK, .radius = 1}, 1e6, 1e-3);
    trial_use_wavenumbers(&trial, &zero, 1);
    assert_relative(trial_value(&trial), -1 / (M_PI * 1e6), 1e-3);
}

static void loads_are_the_slopes_of_the_energy_and_sum_to_zero(void **state) {
    (void)state;
    check_loads(three_unlike_bodies(false), 3e-5);
    check_loads(three_unlike_bodies(true), 3e-5);
}

static void every_method_gives_the_same_force(void **state) {
    (void)state;
    Trial trial = three_unlike_bodies(true);
    trial.settings.force = true;
    trial.settings.solver.dimension = 1000;
    CasimirResult *first = trial_run(&trial);
    for (int method = CASIMIR_METHOD_DENSE; method <= CASIMIR_METHOD_INVERSE_FREE; method++) {
        trial.settings.solver.method = method;
        CasimirResult *result = trial_run(&trial);
        assert_near(result->points->forces[1].value[0], first->points->forces[1].value[0],
                    first->points->forces[1].error);
        casimir_result_destroy(result);
    }
    casimir_result_destroy(first);
}

static void loads_that_vanish_by_symmetry_do_not_stall(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 3.5, 1e-3);
    trial_add(&trial, sphere_of(1), -3.5, 0, 0);
    trial.settings.force = trial.settings.torque = true;
    CasimirResult *result = trial_run(&trial);
    const CasimirPoint *point = result->points;
    assert_true(point->converged && point->degree <= 4);
    assert_near(vec3_norm(vec3_load(point->forces[0].value)), 0, point->forces[0].error);
    assert_near(vec3_norm(vec3_load(point->torques[1].value)), 0, point->torques[1].error);
    casimir_result_destroy(result);
}

/* The torque's natural size is the energy's times radius / gap, so the kernel's errors count more.
 */
static void a_distant_sphere_feels_no_torque(void **state) {
    (void)state;
    const double heights[] = {6, 31, 1000};
    for (size_t i = 0; i < 3; i++) {
        Trial trial = above_plane(sphere_of(1), heights[i], 1e-3);
        trial.settings.torque = true;
        trial.settings.temperature = 1;
        CasimirResult *result = trial_run(&trial);
        const CasimirLoad *torque = &result->points->torques[1];
        assert_true(result->points->converged);
        assert_near(vec3_norm(vec3_load(torque->value)), 0, torque->error);
        casimir_result_destroy(result);
    }
}

static void the_force_on_a_small_probe_matches(void **state) {
    (void)state;
    check_pair(trial_of(sphere_of(1), sphere_of(0.023), 1.706, 1.5e-4),
               (MultipolePair){.radii = {1, 0.023}, .gap = 0.683, .temperature = 1.3}, 0);
}

/* Far apart Xi = -(R / d)^2 exp(-2kd), whose moments are gamma functions. */
static void the_trace_has_the_far_limit(void **state) {
    (void)state;
    const double exponents[] = {0.05, 1, 2, 3}, d = 1e6;
    for (size_t i = 0; i < 4; i++) {
        double s = exponents[i];
        Trial trial = trial_of(sphere_of(1), sphere_of(1), d, 1e-3);
        trial.settings.trace_exponent = s;
        CasimirResult *result = trial_run(&trial);
        assert_true(result->points->converged);
        assert_near(result->points->trace,
                    s == 2 ? 0
                           : -s / M_PI * sin(M_PI * s / 2) * tgamma(s) / (d * d * pow(2 * d, s)),
                    result->points->trace_error);
        casimir_result_destroy(result);
    }
}

static void circles_match(void **state) {
    (void)state;
    MultipolePair pair = {.bodies = MULTIPOLE_CIRCLES, .radii = {1, 1}, .gap = 0.3};
    Trial trial = trial_of(CIRCLE, CIRCLE, 2.3, 1e-5);
    CasimirResult *result = trial_run(&trial);
    assert_near(result->points->energy_per_length, multipole_energy_per_length(pair),
                result->points->energy_per_length_error);
    casimir_result_destroy(result);
    check_pair(trial, pair, 0);
    pair.mass = 0.01;
    pair.temperature = 0.2;
    check_pair(trial, pair, 0);
}

/* Here the rule's coefficients fall fast at first, and much more slowly past its 17 nodes. */
static void close_circles_have_honest_error_bars(void **state) {
    (void)state;
    MultipolePair pair = {.bodies = MULTIPOLE_CIRCLES, .radii = {1, 0.43}, .gap = 0.214};
    Trial trial = trial_of(CIRCLE, CIRCLE, 1.644, 9.9e-7);
    trial.bodies[1].shape.radius = 0.43;
    CasimirResult *result = trial_run(&trial);
    assert_near(result->points->energy, multipole_energy(pair), result->points->error);
    casimir_result_destroy(result);
}

/* Xi has no floor as k falls, and a small exponent weighs hundreds of its decades. */
static void traces_of_circles_match_down_to_the_least_exponent(void **state) {
    (void)state;
    MultipolePair pair = {.bodies = MULTIPOLE_CIRCLES, .radii = {1, 0.4}, .gap = 0.8};
    const double cases[][3] = {
        {0.001, 1e-4, 0}, {0.01, 0.1, 0}, {0.5, 1e-6, 0}, {0.3, 1e-4, 1e-40}};
    for (size_t i = 0; i < 4; i++) {
        Trial trial = trial_of(CIRCLE, CIRCLE, 2.2, cases[i][1]);
        trial.bodies[1].shape.radius = 0.4;
        trial.settings.trace_exponent = cases[i][0];
        trial.settings.mass = cases[i][2];
        CasimirResult *result = trial_run(&trial);
        assert_true(result->points->converged);
        assert_near(result->points->trace, multipole_trace(pair, cases[i][0]),
                    result->points->trace_error);
        casimir_result_destroy(result);
    }
}

/* At small k and far apart, Xi = log(1 - (K0(kd) / (-log(k c / 2) - gamma))^2), where c is the
 * logarithmic capacity. */
static void check_capacity(const double *corners, size_t count, double tolerance, double capacity) {
    const double k = 1e-12, d = 1e5, gamma = 0.5772156649015329;
    CasimirShapeSpec polygon = {
        .type = CASIMIR_POLYGON, .vertices = corners, .vertex_count = count};
    Trial trial = trial_of(polygon, polygon, d, tolerance);
    trial_use_wavenumbers(&trial, &k, 1);
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points->converged);
    assert_near(result->points->nodes->value,
                log1p(-pow((log(k * d / 2) + gamma) / (log(k * capacity / 2) + gamma), 2)),
                result->points->error);
    casimir_result_destroy(result);
}

/* Haegi's factor for an angle of a triangle, whose capacity is its area over 4 pi^2, its
 * circumradius and these three. */
static double angle_factor(double angle) {
    double x = angle / M_PI;
    return sqrt(pow(x, x) / pow(1 - x, 1 - x)) / tgamma(x);
}

static void polygons_have_their_logarithmic_capacities(void **state) {
    (void)state;
    check_capacity((const double[]){0, 0, 0, 1, 1, 1, 1, 0}, 4, 1e-6,
                   pow(tgamma(0.25), 2) / (4 * pow(M_PI, 1.5)));
    double sharp = atan(0.05),
           factors = angle_factor(sharp) * angle_factor(M_PI / 2) * angle_factor(M_PI / 2 - sharp);
    check_capacity((const double[]){0, 0, 1, 0, 1, 0.05}, 3, 1e-7,
                   0.05 / (4 * M_PI * M_PI * hypot(1, 0.05) * factors));
}

/* Each corner is too blunt to matter much, but all of them face the gap alike. */
static void blunt_corners_have_honest_error_bars(void **state) {
    (void)state;
    const double k = 4;
    double corners[24];
    for (size_t i = 0; i < 12; i++) {
        corners[2 * i] = 0.48 * cos(M_PI * (double)i / 6);
        corners[2 * i + 1] = 0.48 * sin(M_PI * (double)i / 6);
    }
    Trial trial = trial_of(
        CIRCLE,
        (CasimirShapeSpec){.type = CASIMIR_POLYGON, .vertices = corners, .vertex_count = 12}, 1.73,
        1e-6);
    trial_use_wavenumbers(&trial, &k, 1);
    double finest = trial_value(&trial);
    for (int digits = 3; digits < 6; digits++) {
        trial.settings.tolerance = 3 * pow(10, -digits);
        CasimirResult *result = trial_run(&trial);
        assert_near(result->points->nodes->value, finest, result->points->error);
        casimir_result_destroy(result);
    }
}

static void check_shifts(Trial trial, MultipolePair pair, const double *wavenumbers, size_t count) {
    trial.settings.real_wavenumbers = true;
    trial_use_wavenumbers(&trial, wavenumbers, count);
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points->converged);
    for (size_t j = 0; j < count; j++)
        assert_near(result->points->nodes[j].value, multipole_spectral_shift(pair, wavenumbers[j]),
                    result->points->nodes[j].error);
    casimir_result_destroy(result);
}

static void spectral_shifts_match_on_both_sides_of_resonances(void **state) {
    (void)state;
    check_shifts(trial_of(sphere_of(1), sphere_of(1), 3, 3e-3),
                 (MultipolePair){.radii = {1, 1}, .gap = 1}, (const double[]){0.01, 1, 3.4}, 3);
    check_shifts(trial_of(CIRCLE, CIRCLE, 2.2, 1e-4),
                 (MultipolePair){.bodies = MULTIPOLE_CIRCLES, .radii = {1, 1}, .gap = 0.2},
                 (const double[]){0.3, 2.39, 2.42, 9}, 4);
}

/* Xi is smooth through a resonance, though the body's own matrix is singular there. The value is
 * from a multipole expansion with images. */
static void a_plane_gives_the_shift_even_on_a_resonance(void **state) {
    (void)state;
    Trial trial = above_plane(sphere_of(1), 1.5, 1e-3);
    trial.settings.real_wavenumbers = true;
    trial_use_wavenumbers(&trial, (const double[]){M_PI}, 1);
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points->converged);
    assert_near(result->points->nodes->value, -0.00995621, result->points->nodes->error);
    casimir_result_destroy(result);
}

static void a_fixed_mesh_warns_near_a_resonance(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 4, 1e-3);
    trial.settings.real_wavenumbers = true;
    trial_use_wavenumbers(&trial, (const double[]){3.17}, 1);
    trial_use_uniform(&trial, 0.3);
    CasimirResult *result = trial_run(&trial);
    assert_int_equal(result->warning_count, 1);
    assert_contains(result->warnings[0], "resonance");
    casimir_result_destroy(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spheres_match_at_any_temperature_and_mass),
        cmocka_unit_test(a_low_temperature_takes_the_nodes_of_none),
        cmocka_unit_test(a_sphere_above_a_plane_matches),
        cmocka_unit_test(a_far_plane_sees_the_capacitance),
        cmocka_unit_test(loads_are_the_slopes_of_the_energy_and_sum_to_zero),
        cmocka_unit_test(every_method_gives_the_same_force),
        cmocka_unit_test(loads_that_vanish_by_symmetry_do_not_stall),
        cmocka_unit_test(a_distant_sphere_feels_no_torque),
        cmocka_unit_test(the_force_on_a_small_probe_matches),
        cmocka_unit_test(the_trace_has_the_far_limit),
        cmocka_unit_test(circles_match),
        cmocka_unit_test(close_circles_have_honest_error_bars),
        cmocka_unit_test(traces_of_circles_match_down_to_the_least_exponent),
        cmocka_unit_test(polygons_have_their_logarithmic_capacities),
        cmocka_unit_test(blunt_corners_have_honest_error_bars),
        cmocka_unit_test(spectral_shifts_match_on_both_sides_of_resonances),
        cmocka_unit_test(a_plane_gives_the_shift_even_on_a_resonance),
        cmocka_unit_test(a_fixed_mesh_warns_near_a_resonance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
