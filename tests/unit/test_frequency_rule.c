/* The planner's sums over wavenumbers, on values of Xi that are fed to it. */
#include "support/check.h"

#include <math.h>

#include "support/draw_rule.h"
#include "support/models.h"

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
    CasimirResult *repelled =
                      feed_run(&trial, (Feed){line_value, (const double[]){1, 1}, 0, false}),
                  *attracted =
                      feed_run(&trial, (Feed){line_value, (const double[]){-1, -1}, 0, false});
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
    CasimirResult *result =
        feed_run(&trial, (Feed){line_value, (const double[]){1, -2}, 0.01, false});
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
        CasimirResult *result = feed_run(&trial, (Feed){line_value, line, 0.01, false});
        assert_true(result->points->converged);
        assert_near(result->points->energy, -0.05 / (4 * M_PI), result->points->error);
        casimir_result_destroy(result);
    }
}

static void a_force_survives_where_xi_is_zero(void **state) {
    (void)state;
    Trial trial = unlike_spheres(1e-5);
    trial.settings.force = true;
    CasimirResult *result = feed_run(&trial, (Feed){line_value, (const double[]){0, 1}, 0, false});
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
    CasimirResult *result =
        feed_run(&trial, (Feed){line_value, (const double[]){1, -0.5}, 1e-4, false});
    assert_relative(result->points->energy, 0.75 / (4 * M_PI), 1e-3);
    assert_int_equal(result->warning_count, 0);
    casimir_result_destroy(result);
}

static void real_materials_converge_on_few_nodes(void **state) {
    (void)state;
    check_draws(draw_rule_materials, 20, 10);
    check_draws(draw_rule_ellipsoids, 12, 17);
    check_draws(draw_rule_mirror, 8, 19);
}

/* Returns the number of nodes. */
static size_t check_pair(MiePair pair, double tolerance) {
    pair.wants_slope = true;
    Trial trial = trial_of_pair(&pair, tolerance);
    Feed feed = feed_mie(&pair);
    feed.is_noisy = true;
    CasimirResult *result = feed_run(&trial, feed);
    const CasimirPoint *point = result->points;
    MieValue truth = mie_energy(&pair);
    assert_true(point->converged);
    assert_near(point->energy, truth.value, point->error);
    assert_near(point->forces[0].value[0], -truth.slope, point->forces[0].error);
    for (size_t j = 1; j < point->node_count; j++)
        assert_true(point->nodes[j].k > fmax(point->nodes[j - 1].k, 6.28 * pair.temperature));
    size_t nodes = point->node_count;
    casimir_result_destroy(result);
    return nodes;
}

static void a_drude_metal_has_six_digits_at_any_temperature(void **state) {
    (void)state;
    static const double KELVINS[] = {0, 1e-3, 4, 300};
    for (size_t i = 0; i < 4; i++) {
        MiePair pair = {
            {1, 0}, 0.5, {&DRUDE_GOLD, &DRUDE_GOLD}, .temperature = KELVINS[i] * KELVIN};
        assert_in_range(check_pair(pair, 1e-6), 1, 28);
        assert_in_range(check_pair(pair, 1e-3), 1, 11);
    }
}

/* Between silica and gold this liquid repels at some frequencies, and attracts at others. */
static void a_polar_liquid_changes_the_sign(void **state) {
    (void)state;
    MiePair pair = {{0.2, 0.2}, 0.2, {&SILICA, &DRUDE_GOLD}, .medium = &POLAR_LIQUID};
    assert_true(mie_xi(&pair, 0).value > 0 && mie_xi(&pair, 5).value < 0);
    assert_in_range(check_pair(pair, 1e-6), 1, 34);
    pair.temperature = 300 * KELVIN;
    assert_in_range(check_pair(pair, 1e-6), 1, 22);
}

static void a_few_terms_are_summed_as_they_are(void **state) {
    (void)state;
    MiePair pair = {{2, 0}, 4, {&PLASMA_GOLD, &SILICON}, .temperature = 300 * KELVIN};
    Trial trial = trial_of_pair(&pair, 1e-6);
    CasimirResult *result = feed_run(&trial, feed_mie(&pair));
    assert_in_range(result->points->node_count, 3, 5);
    for (size_t n = 0; n < result->points->node_count; n++)
        assert_relative(result->points->nodes[n].k, 2 * M_PI * (double)n * pair.temperature, 1e-15);
    casimir_result_destroy(result);
    pair.gap = 100;
    assert_int_equal(check_pair(pair, 1e-6), 1);
}

static Fed jumping_value(const void *context, double gap, double k) {
    return (Fed){k > 0 ? -exp(-2 * k * gap) : *(const double *)context, 0, 0};
}

static void the_static_term_need_not_be_a_limit(void **state) {
    (void)state;
    MiePair pair = {{1, 1}, 1, {&DRUDE_GOLD, &DRUDE_GOLD}, .temperature = 0.002};
    Trial trial = trial_of_pair(&pair, 1e-6);
    const double at_zero = 5;
    CasimirResult *result = feed_run(&trial, (Feed){jumping_value, &at_zero, 0, false});
    assert_true(result->points->converged);
    assert_near(result->points->energy,
                pair.temperature * (at_zero / 2 - 1 / expm1(4 * M_PI * pair.temperature)),
                result->points->error);
    casimir_result_destroy(result);
}

static void a_vanishing_static_term_is_explained(void **state) {
    (void)state;
    MiePair pair = {{1, 1}, 100, {&DRUDE_GOLD, &(CasimirMaterial){.mu = 3}}, .temperature = 1};
    Trial trial = trial_of_pair(&pair, 1e-3);
    CasimirResult *result = feed_run(&trial, feed_mie(&pair));
    assert_true(result->points->energy == 0 && result->warning_count == 1);
    assert_contains(result->warnings[0], "static term");
    casimir_result_destroy(result);
}

static void one_band_of_gaps_shares_its_nodes(void **state) {
    (void)state;
    const double gaps[] = {0.5, 1, 2, 3.2};
    MiePair pair = {
        {0.5, 0.5}, 1, {&DRUDE_GOLD, &SILICA}, &DENSE_LIQUID, .temperature = 20 * KELVIN};
    Trial trial = trial_of_pair(&pair, 1e-4);
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 4, .values = gaps, .direction = {1, 0, 0}};
    CasimirResult *result = feed_run(&trial, feed_mie(&pair));
    for (size_t i = 0; i < 4; i++) {
        const CasimirPoint *point = &result->points[i];
        pair.gap = gaps[i];
        assert_true(point->converged);
        assert_in_range(point->node_count, 1, 18);
        assert_near(point->energy, mie_energy(&pair).value, point->error);
    }
    casimir_result_destroy(result);
}

/* For s = 1 the trace is twice the energy at no temperature, and for s -> 0 it tends to s Xi(0)
 * / 2. */
static void a_trace_takes_real_materials(void **state) {
    (void)state;
    MiePair cold = {{1, 1}, 1, .materials = {&DRUDE_GOLD, &SILICA}}, pair = cold;
    pair.temperature = 300 * KELVIN;
    Trial trial = trial_of_pair(&pair, 1e-4);
    trial.settings.trace_exponent = 1;
    CasimirResult *result = feed_run(&trial, feed_mie(&pair));
    assert_true(result->points->converged);
    assert_near(result->points->energy, mie_energy(&pair).value, result->points->error);
    assert_near(result->points->trace, 2 * mie_energy(&cold).value, result->points->trace_error);
    casimir_result_destroy(result);
    trial.settings.trace_exponent = 1e-3;
    result = feed_run(&trial, feed_mie(&pair));
    assert_true(result->points->converged);
    assert_relative(result->points->trace, 1e-3 / 2 * mie_xi(&pair, 0).value, 5e-3);
    casimir_result_destroy(result);
}

static void listed_terms_are_matsubaras_and_sum_to_the_energy(void **state) {
    (void)state;
    for (int is_real = 0; is_real < 2; is_real++) {
        MiePair pair = {
            {0.3, 0.3}, 0.3, {is_real ? &DRUDE_GOLD : NULL}, .temperature = 300 * KELVIN};
        Trial trial = trial_of_pair(&pair, 1e-5);
        trial.settings.matsubara_terms = 100;
        CasimirResult *result = feed_run(&trial, feed_mie(&pair));
        const CasimirPoint *point = result->points;
        assert_int_equal(point->term_count, 100);
        double sum = 0;
        for (size_t n = 0; n < point->term_count; n++) {
            CasimirTerm term = point->terms[n];
            double truth = pair.temperature / (n ? 1 : 2) * mie_xi(&pair, term.k).value;
            assert_relative(term.k, 2 * M_PI * (double)n * pair.temperature, 1e-15);
            assert_near(term.energy, truth, term.frequency_error + 1e-10 * fabs(point->energy));
            assert_true(term.frequency_error < 1e-4 * fabs(point->energy));
            sum += term.energy;
        }
        assert_relative(sum, point->energy, 1e-9);
        casimir_result_destroy(result);
    }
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
        cmocka_unit_test(the_papers_rules_take_a_change_of_sign),
        cmocka_unit_test(real_materials_converge_on_few_nodes),
        cmocka_unit_test(a_drude_metal_has_six_digits_at_any_temperature),
        cmocka_unit_test(a_polar_liquid_changes_the_sign),
        cmocka_unit_test(a_few_terms_are_summed_as_they_are),
        cmocka_unit_test(the_static_term_need_not_be_a_limit),
        cmocka_unit_test(a_vanishing_static_term_is_explained),
        cmocka_unit_test(one_band_of_gaps_shares_its_nodes),
        cmocka_unit_test(a_trace_takes_real_materials),
        cmocka_unit_test(listed_terms_are_matsubaras_and_sum_to_the_energy)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
