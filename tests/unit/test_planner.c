/* Tasks, stored values and subspaces, as a caller of casimir/task.h sees them. */
#include "support/check.h"

#include <math.h>

#include "support/multipole.h"
#include "support/shelf.h"

static Work from_nothing(const Trial *trial, int threads, bool loses_subspaces) {
    Shelf shelf = {.threads.count = threads, .loses_subspaces = loses_subspaces};
    Work work = shelf_finish(trial, &shelf);
    shelf_clear(&shelf);
    return work;
}

static void stored_values_serve_repeats_added_points_and_tighter_tolerances(void **state) {
    (void)state;
    const double gaps[] = {1, 2, 1.5};
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-3);
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 2, .values = gaps, .body = 1, .direction = {1, 0, 0}};
    Shelf shelf = {.threads.count = 1};
    Work first = shelf_finish(&trial, &shelf), again = shelf_finish(&trial, &shelf);
    assert_true(first.tasks > 0 && again.tasks == 0 && again.energy == first.energy);
    trial.sweep.count = 3;
    assert_true(shelf_finish(&trial, &shelf).energy == first.energy);
    trial.settings.tolerance = 1e-4;
    assert_true(shelf_finish(&trial, &shelf).tasks + 10 <= from_nothing(&trial, 1, false).tasks);
    shelf_clear(&shelf);
}

static Trial paper_spheres(double gap) {
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 2 + gap, 1e-4);
    trial_use_uniform(&trial, 0.3);
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 20;
    return trial;
}

static void recycling_saves_a_third_and_keeps_three_digits(void **state) {
    (void)state;
    Trial trial = paper_spheres(3);
    trial.settings.quadrature.cutoff = 2;
    double energy = from_nothing(&trial, 1, false).energy;
    for (int method = CASIMIR_METHOD_ARNOLDI; method <= CASIMIR_METHOD_INVERSE_FREE; method++) {
        trial.settings.solver.method = method;
        trial.settings.solver.recycle = false;
        Work plain = from_nothing(&trial, 1, false);
        trial.settings.solver.recycle = true;
        Work recycled = from_nothing(&trial, 1, false);
        assert_int_equal(plain.matvecs, 20 * 100 * 4);
        assert_true(3 * recycled.matvecs <= 2 * plain.matvecs);
        assert_relative(recycled.energy, energy, 1e-3);
    }
}

static void a_chain_is_the_same_to_the_bit_however_it_runs(void **state) {
    (void)state;
    Trial trial = paper_spheres(1);
    trial.settings.discretization.sizes[0] = 0.15;
    trial.settings.quadrature.nodes = 3;
    trial.settings.quadrature.cutoff = 1;
    trial.settings.solver.method = CASIMIR_METHOD_ARNOLDI;
    trial.settings.solver.dimension = 30;
    trial.settings.solver.recycle = true;
    Work kept = from_nothing(&trial, 1, false), lost = from_nothing(&trial, 3, true);
    assert_true(kept.warm_starts == 2 && lost.warm_starts == 0);
    assert_true(kept.energy == lost.energy);
}

static int offer_one_more(void *offers) {
    return 1 + ++*(int *)offers % 4;
}

static void threads_that_join_a_task_change_no_bit(void **state) {
    (void)state;
    const double gaps[] = {0.5, 1};
    Trial trial = trial_of(sphere_of(1), box_of(1, 1, 1), 0, 1e-4);
    trial_use_uniform(&trial, 0.15);
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 2;
    trial.settings.quadrature.cutoff = 1;
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 2, .values = gaps, .body = 1, .direction = {1, 0, 0}};
    int offers = 0;
    Shelf shelf = {.threads = {1, offer_one_more, &offers}};
    assert_true(shelf_finish(&trial, &shelf).energy == from_nothing(&trial, 1, false).energy);
    assert_true(offers > 4);
    shelf_clear(&shelf);
}

/* With the exact Xi at its nodes, the rule must give what its definition gives. */
static void the_trapezoid_rule_is_the_papers(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 4, 1e-4);
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 6;
    CasimirResult *result = trial_run(&trial);
    MultipolePair pair = {.radii = {1, 1}, .gap = 2};
    double cutoff = result->points->cutoff, step = (1 - exp(-cutoff)) / 5, sum = 0;
    for (int j = 0; j <= 5; j++)
        sum += (j % 5 ? 1 : 0.5) * step * multipole_xi(pair, j ? -log(1 - j * step) : 0) /
               (1 - j * step);
    assert_near(result->points->energy, sum / (2 * M_PI), result->points->error);
    assert_true(fabs(multipole_xi(pair, cutoff)) / (2 * pair.gap) < 1e-5 * fabs(sum) && cutoff < 4);
    assert_true(isnan(result->points->sources.frequency));
    assert_contains(result->warnings[0], "trapezoid");
    casimir_result_destroy(result);
}

static void senseless_settings_are_refused_by_name(void **state) {
    (void)state;
    const CasimirShapeSpec circle = {.type = CASIMIR_CIRCLE, .radius = 1};
    const Trial spheres = trial_of(sphere_of(1), sphere_of(1), 3, 1e-3),
                circles = trial_of(circle, circle, 3, 1e-3);
    Trial trial = spheres;
    trial.settings.tolerance = NAN;
    trial_check_refused(&trial, CASIMIR_INVALID, "/tolerance", "");
    trial = spheres;
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AS_GIVEN;
    trial_check_refused(&trial, CASIMIR_INVALID, "/discretization/type", "");
    trial = spheres;
    trial_use_uniform(&trial, 1e-5);
    trial_check_refused(&trial, CASIMIR_TOO_LARGE, "/discretization/sizes", "");
    trial = spheres;
    trial_use_wavenumbers(&trial, (const double[]){1, 0}, 2);
    trial.settings.force = true;
    trial_check_refused(&trial, CASIMIR_INVALID, "/outputs", "");
    trial = circles;
    trial_use_wavenumbers(&trial, (const double[]){1, 0}, 2);
    trial_check_refused(&trial, CASIMIR_INVALID, "/wavenumbers/1", "");
    trial = circles;
    trial.settings.temperature = 1;
    trial_check_refused(&trial, CASIMIR_INVALID, "/temperature", "");
    trial = spheres;
    trial.settings.matsubara_terms = 5;
    trial_check_refused(&trial, CASIMIR_INVALID, "/matsubara_terms", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_values_serve_repeats_added_points_and_tighter_tolerances),
        cmocka_unit_test(recycling_saves_a_third_and_keeps_three_digits),
        cmocka_unit_test(a_chain_is_the_same_to_the_bit_however_it_runs),
        cmocka_unit_test(threads_that_join_a_task_change_no_bit),
        cmocka_unit_test(the_trapezoid_rule_is_the_papers),
        cmocka_unit_test(senseless_settings_are_refused_by_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
