/* The proximity estimate, against shadow integrals that can be done by hand. */
#include <math.h>
#include <string.h>

#include "support/check.h"
#include "support/staging.h"
#include "support/trial.h"

/* Dirichlet plates have the energy -PLATES / h^3 per area, and lines -LINES / h^2 per length. */
static const double PLATES = M_PI * M_PI / 1440, LINES = 1.2020569031595942 / (16 * M_PI);

static const double ACCURACY = 1e-4;

typedef struct Stored {
    const CasimirEntry *entry;
} Stored;

static bool find_stored(void *context, const CasimirKey *key, CasimirBytes *value) {
    const CasimirEntry *entry = ((Stored *)context)->entry;
    if (entry)
        *value = entry->bytes;
    return entry && memcmp(key, &entry->key, sizeof *key) == 0;
}

/* Computes the estimate's task alone, which is the plan's last. */
static CasimirProximity estimate_of(Trial trial) {
    trial.settings.proximity = true;
    CasimirScene *scene = trial_scene(&trial);
    CasimirStudy *study;
    CasimirPlan *before, *after;
    CasimirOutcome *outcome;
    CasimirError error;
    Stored stored = {NULL};
    CasimirStore store = {.context = &stored, .find_value = find_stored};
    assert_ok(casimir_study_create(scene, &trial.settings, &study, &error), &error);
    assert_ok(casimir_study_plan(study, &store, &before, &error), &error);
    assert_true(isnan(before->result->points->proximity.energy));
    assert_ok(casimir_study_compute(study, before->tasks[before->task_count - 1].request,
                                    (CasimirBytes){0}, (CasimirThreads){.count = 1}, &outcome,
                                    &error),
              &error);
    stored.entry = outcome->values;
    assert_ok(casimir_study_plan(study, &store, &after, &error), &error);
    assert_int_equal(after->task_count, before->task_count - 1);
    CasimirProximity estimate = after->result->points->proximity;
    casimir_plan_destroy(before);
    casimir_plan_destroy(after);
    casimir_outcome_destroy(outcome);
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return estimate;
}

/* The second body comes down to the gap. Coarse flat elements keep the planning cheap. */
static Trial lowered(CasimirShapeSpec first, CasimirShapeSpec second, const double *gap) {
    Trial trial = trial_of(first, second, 0, 0.1);
    trial_use_uniform(&trial, 0.5);
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 1, .values = gap, .body = 1, .direction = {0, 0, 1}};
    return trial;
}

static void assert_estimate(CasimirProximity found, double energy, double force) {
    assert_relative(found.energy, energy, ACCURACY);
    assert_relative(found.force, force, ACCURACY);
}

static void spheres_and_ellipsoids_over_a_plane(void **state) {
    (void)state;
    const double gaps[] = {2e-4, 0.05, 30};
    for (const double *gap = gaps; gap < gaps + 3; gap++) {
        double energy = -M_PI * PLATES / (*gap * *gap * (*gap + 1)),
               force = energy * (2 / *gap + 1 / (*gap + 1));
        Trial trial = lowered(PLANE, sphere_of(1), gap);
        assert_estimate(estimate_of(trial), energy, force);
        trial.bodies[1].shape = SHAPE(ELLIPSOID, .semi_axes = {2, 0.7, 1});
        assert_estimate(estimate_of(trial), 1.4 * energy, 1.4 * force);
        /* The plane moves, along its normal: toward the sphere. */
        trial = lowered(sphere_of(1), PLANE, gap);
        trial.bodies[1].position[2] = -1 - *gap;
        trial.sweep.type = CASIMIR_SWEEP_SHIFT;
        trial.sweep.values = &(double){0};
        assert_estimate(estimate_of(trial), energy, -force);
    }
}

/* The integral of h^-power across unit circles: one over a line, or one over another. */
static double across_circles(int count, double gap, int power) {
    const int steps = 20000;
    double sum = 0;
    for (int i = 0; i < steps; i++) {
        double cosine = cos(M_PI * ((i + 0.5) / steps - 0.5));
        sum += M_PI / steps * cosine * pow(gap + count * (1 - cosine), -power);
    }
    return sum;
}

static void cylinders_tori_and_circles(void **state) {
    (void)state;
    const double gap = 0.04;
    double energy = -PLATES * across_circles(1, gap, 3),
           force = -3 * PLATES * across_circles(1, gap, 4);
    Trial trial = lowered(PLANE, SHAPE(CYLINDER, .radius = 1, .height = 3), &gap);
    assert_estimate(estimate_of(trial), -M_PI * PLATES / pow(gap, 3),
                    -3 * M_PI * PLATES / pow(gap, 4));
    trial.bodies[1].rotation = (CasimirRotation){{1, 0, 0}, 90};
    assert_estimate(estimate_of(trial), 3 * energy, 3 * force);
    assert_estimate(estimate_of(lowered(PLANE, TORUS(2, 1), &gap)), 4 * M_PI * energy,
                    4 * M_PI * force);
    CasimirShapeSpec circle = SHAPE(CIRCLE, .radius = 1);
    assert_estimate(estimate_of(trial_of(circle, circle, 2 + gap, 0.1)),
                    -LINES * across_circles(2, gap, 2), -2 * LINES * across_circles(2, gap, 3));
}

static void flat_faces_count_where_they_face_each_other(void **state) {
    (void)state;
    const double gap = 0.1, far = gap + sqrt(0.5), energy = -PLATES / pow(gap, 3);
    Trial trial = lowered(box_of(1, 1, 1), box_of(1, 2, 1), &gap);
    trial.bodies[1].position[0] = 0.7;
    assert_estimate(estimate_of(trial), 0.3 * energy, 0.9 * energy / gap);
    /* The sponge's inner walls are hidden behind its face. */
    trial = lowered(PLANE, SHAPE(MENGER, .size = {1}, .level = 1), &gap);
    assert_estimate(estimate_of(trial), energy * 8 / 9, energy * 8 / 3 / gap);
    trial = lowered(PLANE, box_of(2, 1, 1), &gap);
    trial.bodies[1].rotation = (CasimirRotation){{1, 0, 0}, 45};
    assert_estimate(estimate_of(trial), -2 * PLATES * (pow(gap, -2) - pow(far, -2)),
                    -4 * PLATES * (pow(gap, -3) - pow(far, -3)));
}

static void a_tooth_in_a_slot_feels_both_walls(void **state) {
    (void)state;
    const double slot[] = {0, 0, 3, 0, 3, 2, 2, 2, 2, 0.5, 1, 0.5, 1, 2, 0, 2},
                 tooth[] = {1.2, 1, 1.7, 1, 1.7, 3, 1.2, 3}, none = 0;
    Trial trial = trial_of(SHAPE(POLYGON, .vertices = slot, .vertex_count = 8),
                           SHAPE(POLYGON, .vertices = tooth, .vertex_count = 4), 0, 0.1);
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                 .count = 1,
                                 .values = &none,
                                 .body = 1,
                                 .direction = {1, 0, 0}};
    assert_estimate(estimate_of(trial), -LINES * (pow(0.2, -2) + pow(0.3, -2)),
                    -2 * LINES * (pow(0.2, -3) - pow(0.3, -3)));
}

static void the_plates_have_the_temperature_and_the_mass(void **state) {
    (void)state;
    const double gap = 0.5;
    Trial trial = lowered(PLANE, box_of(1, 1, 1), &gap);
    trial.settings.temperature = 5;
    double energy = -5 * LINES / (gap * gap);
    assert_estimate(estimate_of(trial), energy, 2 * energy / gap);
    /* Only the static term is left, and of it only one round trip. */
    trial.settings.temperature = 100;
    trial.settings.mass = 14;
    double factor = -100 * exp(-14) / (16 * M_PI * gap * gap);
    assert_estimate(estimate_of(trial), 15 * factor, (2 * 15 + 14 * 14) / gap * factor);
}

static void bodies_that_pass_each_other_get_a_warning(void **state) {
    (void)state;
    const double none = 0;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 3, 0.01);
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    trial.settings.proximity = true;
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                 .count = 1,
                                 .values = &none,
                                 .body = 1,
                                 .direction = {0, 1, 0}};
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points->converged && result->points->proximity.energy == 0);
    assert_int_equal(result->warning_count, 1);
    assert_contains(result->warnings[0], "do not face");
    casimir_result_destroy(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spheres_and_ellipsoids_over_a_plane),
        cmocka_unit_test(cylinders_tori_and_circles),
        cmocka_unit_test(flat_faces_count_where_they_face_each_other),
        cmocka_unit_test(a_tooth_in_a_slot_feels_both_walls),
        cmocka_unit_test(the_plates_have_the_temperature_and_the_mass),
        cmocka_unit_test(bodies_that_pass_each_other_get_a_warning)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
