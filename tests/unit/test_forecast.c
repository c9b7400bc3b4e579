/* The forecast of a study's work, against the tasks that it then takes. Both are in predicted
 * seconds, so no clock is needed. */
#include "support/check.h"

#include <math.h>

#include "support/shelf.h"

static const double GAPS[] = {0.5, 1, 2};

static void check_forecast(const Trial *trial) {
    Shelf shelf = {.threads.count = 1, .ends_with_study = true};
    Work work = shelf_finish(trial, &shelf);
    assert_near(log2(work.foreseen_seconds / work.seconds), 0, 1);
    assert_near(work.greatest_rise / work.seconds, 0, 0.2);
    assert_int_equal(trial_estimate(trial).unknowns, shelf.result->points->unknowns);
    shelf_clear(&shelf);
}

static void a_ladder_of_four_levels_is_foreseen(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 3, 3e-5);
    check_forecast(&trial);
}

static void edges_and_sweeps_are_foreseen(void **state) {
    (void)state;
    Trial trial = trial_of(box_of(1, 1, 1), box_of(1, 1, 1), 0, 2e-3);
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 3, .values = GAPS, .body = 1, .direction = {1, 0, 0}};
    check_forecast(&trial);
}

static void a_conductor_takes_a_level_more(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 2.5, 3e-3);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    check_forecast(&trial);
}

static void plane_waves_are_foreseen(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 2.1, 1e-5);
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    check_forecast(&trial);
}

static void a_fixed_mesh_is_foreseen_exactly(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 3, 1e-3);
    trial_use_uniform(&trial, 0.5);
    trial_use_wavenumbers(&trial, GAPS, 3);
    Shelf shelf = {.threads.count = 1};
    Work work = shelf_finish(&trial, &shelf);
    assert_relative(work.foreseen_seconds, work.seconds, 1e-12);
    shelf_clear(&shelf);
}

static void nothing_is_foreseen_past_a_limit(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 3, 1e-7);
    trial.settings.limits.seconds = 0.1;
    check_forecast(&trial);
    assert_int_equal(trial_estimate(&trial).warning_count, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_ladder_of_four_levels_is_foreseen),
                                       cmocka_unit_test(edges_and_sweeps_are_foreseen),
                                       cmocka_unit_test(a_conductor_takes_a_level_more),
                                       cmocka_unit_test(plane_waves_are_foreseen),
                                       cmocka_unit_test(a_fixed_mesh_is_foreseen_exactly),
                                       cmocka_unit_test(nothing_is_foreseen_past_a_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
