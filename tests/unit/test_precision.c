/* Studies that may take floats, against the same backend held to doubles. */
#include "support/check.h"

#include <math.h>

#include "assembly/backend/backend.h"
#include "support/trial.h"

static const CasimirMaterial GLASS = {.epsilon = 3};

/* What floats change in Xi, over the error that the result allows for integration. */
static double rounding_share(Trial trial, double size, double k) {
    Backend in_doubles = *backend_chosen();
    in_doubles.in_single = NULL;
    trial_use_uniform(&trial, size);
    trial_use_wavenumbers(&trial, &k, 1);
    trial.settings.solver.method = CASIMIR_METHOD_DENSE;
    CasimirResult *results[2] = {trial_run(&trial), trial_run_with(&in_doubles, &trial)};
    const CasimirPoint *exact = results[1]->points;
    double share =
        fabs(results[0]->points->nodes->value - exact->nodes->value) / exact->sources.integration;
    casimir_result_destroy(results[0]);
    casimir_result_destroy(results[1]);
    return share;
}

static void floats_serve_at_any_scale(void **state) {
    (void)state;
    for (int power = -12; power <= 12; power += 12) {
        double side = pow(10, power);
        Trial cubes =
            trial_of(box_of(side, side, side), box_of(side, side, side), 1.6 * side, 1e-5);
        double share = rounding_share(cubes, side / 3, 1 / side);
        assert_true(share < 0.1 && (share > 0 || !backend_chosen()->in_single));
        cubes.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
        assert_true(rounding_share(cubes, side / 2, 1 / side) < 0.1);
    }
}

static void a_strong_decay_keeps_its_digits(void **state) {
    (void)state;
    assert_true(rounding_share(trial_of(sphere_of(1), sphere_of(1), 50, 1e-3), 1, 1) < 0.1);
}

/* In floats throughout, these would be off by ten times their error. */
static void thin_neutral_rods_keep_their_digits(void **state) {
    (void)state;
    Trial hard = trial_of(box_of(0.02, 0.02, 2), box_of(0.02, 0.02, 2), 0.3, 1e-4), glass = hard;
    glass.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    for (int body = 0; body < 2; body++) {
        hard.bodies[body].boundary = CASIMIR_NEUMANN;
        glass.bodies[body].material = &GLASS;
    }
    assert_true(rounding_share(hard, 0.2, 0.5) < 0.1);
    assert_true(rounding_share(glass, 0.2, 0.5) < 0.1);
}

/* Both methods have the same entries, and the dense one factors them in doubles. The thin plates
 * lose so many digits that Krylov's method must do so too. */
static void the_solver_counts_the_rounding_of_its_factor(void **state) {
    (void)state;
    const double k = 0.001;
    Trial trials[] = {trial_of(sphere_of(1), sphere_of(1), 300, 1e-5),
                      trial_of(box_of(1e-4, 2, 2), box_of(1e-4, 2, 2), 300, 1e-5)};
    for (size_t i = 0; i < COUNT(trials); i++) {
        trial_use_uniform(&trials[i], 0.17);
        trial_use_wavenumbers(&trials[i], &k, 1);
        trials[i].settings.solver.method = CASIMIR_METHOD_DENSE;
        double xi = trial_value(&trials[i]);
        trials[i].settings.solver.method = CASIMIR_METHOD_KRYLOV;
        CasimirResult *result = trial_run(&trials[i]);
        const CasimirPoint *point = result->points;
        assert_near(point->nodes->value, xi, point->sources.solver + 1e-11 * fabs(xi));
        assert_int_equal(point->sources.solver > 1e-8 * fabs(xi),
                         i == 0 && backend_chosen()->in_single);
        casimir_result_destroy(result);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floats_serve_at_any_scale),
        cmocka_unit_test(a_strong_decay_keeps_its_digits),
        cmocka_unit_test(thin_neutral_rods_keep_their_digits),
        cmocka_unit_test(the_solver_counts_the_rounding_of_its_factor)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
