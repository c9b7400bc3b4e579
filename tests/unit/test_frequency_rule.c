/* The planner's sums over wavenumbers, on values of Xi that are fed to it. */
#include "support/check.h"

#include <math.h>

#include "support/draw_rule.h"
#include "support/feed.h"

static void check_draws(Draw (*family)(uint64_t), uint64_t count, double mean_nodes) {
    size_t nodes = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        Draw draw = family(seed);
        assert_true(draw.converged && draw.actual <= draw.reported);
        nodes += draw.nodes;
    }
    assert_true((double)nodes <= mean_nodes * (double)count);
}

static void any_walls_converge_on_few_nodes(void **state) {
    (void)state;
    check_draws(draw_rule_walls, 12, 13);
}

static void circles_continue_below_the_first_node_with_any_walls(void **state) {
    (void)state;
    check_draws(draw_rule_circles, 12, 33);
}

static void changes_of_sign_and_near_zeros_have_honest_errors(void **state) {
    (void)state;
    check_draws(draw_rule_roots, 40, 17);
}

static void parts_with_different_gaps_have_honest_errors(void **state) {
    (void)state;
    check_draws(draw_rule_parts, 40, 25);
}

/* Xi = (a + b k) exp(-2 k gap), whose energy is (a / gap + b / (2 gap^2)) / (4 pi). */
static Fed line_value(const void *context, double gap, double k) {
    const double *line = context;
    double xi = (line[0] + line[1] * k) * exp(-2 * k * gap);
    return (Fed){xi, -2 * k * xi, 0};
}

static Trial unlike_spheres(double tolerance) {
    Trial trial = trial_of(sphere_of(1), sphere_of(1), -3, tolerance);
    trial.bodies[0].boundary = CASIMIR_NEUMANN;
    return trial;
}

static void repulsion_mirrors_attraction(void **state) {
    (void)state;
    Trial trial = unlike_spheres(1e-4);
    CasimirResult *repelled = feed_run(&trial, (Feed){line_value, (const double[]){1, 1}, 0}),
                  *attracted = feed_run(&trial, (Feed){line_value, (const double[]){-1, -1}, 0});
    assert_near(repelled->points->energy, 1.5 / (4 * M_PI), repelled->points->error);
    assert_true(repelled->points->energy == -attracted->points->energy);
    assert_true(repelled->points->error == attracted->points->error);
    assert_int_equal(repelled->warning_count, 0);
    casimir_result_destroy(repelled);
    casimir_result_destroy(attracted);
}

/* The energy is exactly 0, and the integral of |Xi| / (2 pi) is 1 / (2 pi e). */
static void an_energy_that_cancels_is_judged_by_its_floor(void **state) {
    (void)state;
    Trial trial = unlike_spheres(1e-3);
    trial.settings.force = true;
    CasimirResult *result = feed_run(&trial, (Feed){line_value, (const double[]){1, -2}, 0.01});
    const CasimirPoint *point = result->points;
    assert_true(point->converged && point->node_count <= 17);
    assert_near(point->energy, 0, point->error);
    assert_true(point->error < 1.1 * 0.03 * 1e-3 / (2 * M_PI * M_E));
    assert_near(point->forces[0].value[0], -1 / (4 * M_PI), point->forces[0].error);
    casimir_result_destroy(result);
}

/* Whatever the first nodes make of a sum that nearly cancels, the mesh goes as far as it needs. */
static void the_mesh_is_refined_for_the_settled_sum(void **state) {
    (void)state;
    for (int i = 0; i < 12; i++) {
        Trial trial = unlike_spheres(1e-3 * pow(1.2, i));
        const double line[] = {1, -2.1};
        CasimirResult *result = feed_run(&trial, (Feed){line_value, line, 0.01});
        assert_true(result->points->converged);
        assert_near(result->points->energy, -0.05 / (4 * M_PI), result->points->error);
        casimir_result_destroy(result);
    }
}

static void a_force_survives_where_xi_is_zero(void **state) {
    (void)state;
    Trial trial = unlike_spheres(1e-5);
    trial.settings.force = true;
    CasimirResult *result = feed_run(&trial, (Feed){line_value, (const double[]){0, 1}, 0});
    assert_true(result->points->converged);
    assert_near(result->points->energy, 1 / (8 * M_PI), result->points->error);
    assert_near(result->points->forces[0].value[0], 1 / (4 * M_PI),
                result->points->forces[0].error);
    casimir_result_destroy(result);
}

static void the_papers_rules_take_a_change_of_sign(void **state) {
    (void)state;
    Trial trial = unlike_spheres(1e-3);
    trial_use_uniform(&trial, 0.8);
    trial_use_uniform(&trial, 0.4);
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 200;
    CasimirResult *result = feed_run(&trial, (Feed){line_value, (const double[]){1, -0.5}, 1e-4});
    assert_relative(result->points->energy, 0.75 / (4 * M_PI), 1e-3);
    assert_int_equal(result->warning_count, 0);
    casimir_result_destroy(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_walls_converge_on_few_nodes),
        cmocka_unit_test(circles_continue_below_the_first_node_with_any_walls),
        cmocka_unit_test(changes_of_sign_and_near_zeros_have_honest_errors),
        cmocka_unit_test(parts_with_different_gaps_have_honest_errors),
        cmocka_unit_test(repulsion_mirrors_attraction),
        cmocka_unit_test(an_energy_that_cancels_is_judged_by_its_floor),
        cmocka_unit_test(the_mesh_is_refined_for_the_settled_sum),
        cmocka_unit_test(a_force_survives_where_xi_is_zero),
        cmocka_unit_test(the_papers_rules_take_a_change_of_sign)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
