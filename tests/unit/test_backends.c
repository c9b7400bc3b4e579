/* Whole studies, which together use every loop, in each backend that this processor has. They are
 * small, since tests/arm64/run.sh also runs them under an emulator. */
#include "support/check.h"

#include <float.h>

#include "assembly/backend/backend.h"
#include "base/denormals.h"
#include "support/listed.h"
#include "support/multipole.h"
#include "support/staging.h"

static const double K = 0.3, GAP = 4;

/* Rounding may move a pivot, so backends differ by a little of what the compression leaves out. */
static void check_agreement(const CasimirPoint *point, const CasimirPoint *portable) {
    double share = 0.01 * portable->sources.integration / fabs(portable->nodes->value);
    assert_relative(point->nodes->value, portable->nodes->value, share);
    if (portable->forces)
        assert_relative(point->forces->value[0], portable->forces->value[0], share);
}

/* Gives the portable backend's first value of Xi. */
static CasimirNode check_backends(const Trial *trial) {
    CasimirResult *portable = trial_run_with(&BACKEND_REFERENCE, trial);
    for (size_t i = 0; backend_supported(i) != &BACKEND_REFERENCE; i++) {
        CasimirResult *result = trial_run_with(backend_supported(i), trial);
        check_agreement(result->points, portable->points);
        casimir_result_destroy(result);
    }
    CasimirNode node = portable->points->nodes[0];
    casimir_result_destroy(portable);
    return node;
}

static void check_truth(Trial trial, MultipolePair pair) {
    trial_use_wavenumbers(&trial, &K, 1);
    CasimirNode node = check_backends(&trial);
    assert_near(node.value, multipole_xi(pair, K), node.error);
    assert_true(node.error <= trial.settings.tolerance * fabs(node.value));
}

static void a_hard_sphere_over_a_soft_plane_is_exact(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), PLANE, 0, 0.05);
    trial.bodies[0].position[2] = 1 + GAP;
    trial.bodies[0].boundary = CASIMIR_NEUMANN;
    check_truth(trial, (MultipolePair){MULTIPOLE_SPHERE_AND_PLANE, {1}, GAP, .is_neumann = {true}});
}

static void circles_are_exact(void **state) {
    (void)state;
    check_truth(trial_of(SHAPE(CIRCLE, .radius = 1), SHAPE(CIRCLE, .radius = 1), 2 + GAP, 1e-3),
                (MultipolePair){MULTIPOLE_CIRCLES, {1, 1}, .gap = GAP});
}

static void a_glass_cube_over_glass_agrees(void **state) {
    (void)state;
    const CasimirMaterial glass = {.epsilon = 4};
    Trial trial =
        trial_of_mie(&(MiePair){.radii = {1, 0}, .gap = GAP, .materials = {&glass, &glass}}, 0.05);
    trial.bodies[0].shape = box_of(1, 1, 1);
    trial_use_uniform(&trial, 2);
    trial_use_wavenumbers(&trial, &K, 1);
    check_backends(&trial);
}

static void forces_between_cubes_agree(void **state) {
    (void)state;
    Trial trial = trial_of(box_of(1, 1, 1), box_of(1, 1, 1), 2, 0.05);
    trial_use_uniform(&trial, 2);
    trial.settings.force = true;
    check_backends(&trial);
}

static void plane_waves_match_the_multipoles(void **state) {
    (void)state;
    const MiePair pair = {.radii = {1, 2}, .gap = 1};
    Trial trial = trial_of_mie(&pair, 1e-6);
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    listed_check(trial, K, mie_xi(&pair, K).value, 1e-7);
}

#if defined(__x86_64__) || defined(__aarch64__)
static void denormals_are_flushed_only_when_asked(void **state) {
    (void)state;
    volatile double least = DBL_MIN, half;
    FloatModes modes = denormals_flush();
    half = least / 2;
    denormals_restore(modes);
    assert_true(half == 0);
    half = least / 2;
    assert_true(half > 0);
}
#endif

#ifdef __aarch64__
static void arm64_has_neon(void **state) {
    (void)state;
    assert_string_equal(backend_supported(0)->name, "neon");
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hard_sphere_over_a_soft_plane_is_exact),
        cmocka_unit_test(circles_are_exact),
        cmocka_unit_test(a_glass_cube_over_glass_agrees),
        cmocka_unit_test(forces_between_cubes_agree),
        cmocka_unit_test(plane_waves_match_the_multipoles),
#if defined(__x86_64__) || defined(__aarch64__)
        cmocka_unit_test(denormals_are_flushed_only_when_asked),
#endif
#ifdef __aarch64__
        cmocka_unit_test(arm64_has_neon),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
