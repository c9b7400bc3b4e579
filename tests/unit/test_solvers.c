/* The methods for the log-determinant against a plain one, and the invariances of Xi. */
#include "support/check.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/meshing.h"
#include "geometry/placement.h"
#include "geometry/scene.h"
#include "study/level.h"
#include "support/pairs.h"
#include "support/trial.h"

static const double K = 0.6;

static Trial three_bodies(double scale) {
    Trial trial =
        trial_of(box_of(scale, 0.7 * scale, scale), sphere_of(0.6 * scale), 1.5 * scale, 1e-7);
    trial_add(&trial, box_of(scale, 0.7 * scale, scale), 0.2 * scale, 1.4 * scale, 0.3 * scale);
    trial.bodies[2].rotation = (CasimirRotation){{0, 1, 0}, 30};
    trial_use_uniform(&trial, 0.35 * scale);
    trial_use_wavenumbers(&trial, &K, 1);
    return trial;
}

/* All bodies as one surface in the world's frame. */
static Surface *join_bodies(const CasimirScene *scene, size_t first, size_t end) {
    Surface *joined = surface_create(3);
    for (size_t b = first; b < end; b++) {
        Surface *own;
        CasimirError error;
        double reached;
        assert_ok(mesh_uniform(scene_shape(scene, b), 0.35, 10000, &own, &reached, &error), &error);
        uint32_t base = (uint32_t)joined->vertex_count;
        for (size_t v = 0; v < own->vertex_count; v++)
            surface_add_vertex(joined,
                               placement_to_world(&casimir_scene_point(scene, 0)->placements[b],
                                                  own->vertices[v]));
        for (size_t e = 0; e < own->element_count; e++)
            surface_add_element(joined, base + own->elements[e][0], base + own->elements[e][1],
                                base + own->elements[e][2], NULL);
        surface_destroy(own);
    }
    return joined;
}

/* Pair by pair, with no tiles or compression, and then LAPACK's own Cholesky factor. */
static double plain_log_determinant(Surface *surface) {
    Bench bench = bench_make(backend_chosen(), 1, (Green){GREEN_DECAYING, 3, K}, 1e-9);
    Maps *maps = maps_create(surface, bench.rules->kind, true);
    Space *space = space_create(maps, DENSITIES, NULL);
    Matrix matrix = pairs_assemble(&bench, space, false);
    double sum = 0;
    assert_int_equal(
        LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', (int)matrix.rows, matrix.data, (int)matrix.rows), 0);
    for (size_t i = 0; i < matrix.rows; i++)
        sum += 2 * log(*matrix_at(matrix, i, i));
    matrix_destroy(&matrix);
    space_destroy(space);
    maps_destroy(maps);
    bench_destroy(&bench);
    surface_destroy(surface);
    return sum;
}

static void all_methods_match_a_plain_determinant(void **state) {
    (void)state;
    Trial trial = three_bodies(1);
    CasimirScene *scene = trial_scene(&trial);
    double xi = plain_log_determinant(join_bodies(scene, 0, 3));
    for (size_t b = 0; b < 3; b++)
        xi -= plain_log_determinant(join_bodies(scene, b, b + 1));
    casimir_scene_destroy(scene);
    /* A dimension beyond the problem's runs through breakdowns to the whole space. */
    trial.settings.solver.dimension = 5000;
    for (int method = CASIMIR_METHOD_AUTO; method <= CASIMIR_METHOD_INVERSE_FREE; method++) {
        trial.settings.solver.method = method;
        assert_relative(trial_value(&trial), xi, 2e-7);
    }
}

/* At each tolerance from 1e-2 to 1e-6, against the trial's own. */
static void check_claims(Trial trial, double size, double k) {
    trial_use_uniform(&trial, size);
    trial_use_wavenumbers(&trial, &k, 1);
    double xi = trial_value(&trial);
    for (int digits = 2; digits <= 6; digits++) {
        trial.settings.tolerance = pow(10, -digits);
        CasimirResult *result = trial_run(&trial);
        assert_near(result->points->nodes->value, xi, result->points->error);
        casimir_result_destroy(result);
    }
}

/* Large enough for proxies; at the tighter tolerance they cannot serve, and tiles are exact. */
static void a_fine_mesh_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    check_claims(trial_of(sphere_of(1), sphere_of(1), 2.5, 1e-9), 0.17, K);
}

/* The whole block with the image is of low rank here, and its error is of the first order in Xi. */
static void a_body_over_a_mirror_keeps_the_accuracy_that_it_claims(void **state) {
    (void)state;
    Trial trial = trial_of(box_of(1, 1, 1), (CasimirShapeSpec){.type = CASIMIR_PLANE}, 0, 1e-8);
    trial.bodies[0].position[2] = 1;
    trial.bodies[0].boundary = trial.bodies[1].boundary = CASIMIR_NEUMANN;
    check_claims(trial, 0.18, 0.02);
}

/* With the accuracy of every level multiplied by `share`, on the same meshes. */
static CasimirResult *run_more_accurately(const Trial *trial, double share) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirResult *result;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    for (int level = 0; level < 4; level++) {
        assert_ok(level_make(study, study->bands, level, &error), &error);
        study->bands->levels[level].accuracy *= share;
    }
    assert_ok(casimir_study_run(study, 2, &result, &error), &error);
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return result;
}

static void layers_that_face_each_other_keep_the_accuracy_that_they_claim(void **state) {
    (void)state;
    const double zero = 0;
    const CasimirShapeSpec sponge = {.type = CASIMIR_MENGER, .size = {1}, .level = 1};
    Trial trial = trial_of(sponge, sponge, 1.3, 2e-3);
    trial_use_wavenumbers(&trial, &zero, 1);
    CasimirResult *result = trial_run(&trial), *finer = run_more_accurately(&trial, 0.1);
    const CasimirPoint *point = result->points;
    assert_int_equal(point->unknowns, finer->points->unknowns);
    assert_near(point->nodes->value, finer->points->nodes->value, point->sources.integration);
    casimir_result_destroy(result);
    casimir_result_destroy(finer);
}

static void xi_ignores_motion_scale_and_order(void **state) {
    (void)state;
    Trial trial = three_bodies(1), small = three_bodies(0x1p-30), swapped = trial, moved = trial;
    double xi = trial_value(&trial), small_k = K * 0x1p30;
    trial_use_wavenumbers(&small, &small_k, 1);
    assert_relative(trial_value(&small), xi, 1e-7);
    swapped.bodies[0] = trial.bodies[1];
    swapped.bodies[1] = trial.bodies[0];
    assert_relative(trial_value(&swapped), xi, 1e-7);
    for (size_t b = 0; b < 3; b++) {
        const double *p = trial.bodies[b].position;
        double c = cos(50 * M_PI / 180), s = sin(50 * M_PI / 180);
        moved.bodies[b].rotation =
            (CasimirRotation){{0, 1, 0}, trial.bodies[b].rotation.degrees + 50};
        memcpy(moved.bodies[b].position,
               (double[]){c * p[0] + s * p[2] + 100, p[1] - 7, c * p[2] - s * p[0]},
               sizeof moved.bodies[b].position);
    }
    assert_relative(trial_value(&moved), xi, 1e-7);
}

static void a_sweep_equals_single_runs(void **state) {
    (void)state;
    const double shifts[] = {3, 0, 0.4, 1e4};
    Trial trial = three_bodies(1);
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                 .count = 4,
                                 .values = shifts,
                                 .body = 1,
                                 .direction = {2, 0, 0}};
    CasimirResult *result = trial_run(&trial);
    for (size_t i = 0; i < 4; i++) {
        Trial single = three_bodies(1);
        single.bodies[1].position[0] += shifts[i];
        assert_relative(result->points[i].nodes->value, trial_value(&single), 1e-7);
    }
    casimir_result_destroy(result);
}

static void the_solvers_error_estimate_covers_its_error(void **state) {
    (void)state;
    /* Cubes face to face have repeated eigenvalues. */
    Trial trial = trial_of(box_of(1, 1, 1), box_of(1, 1, 1), 1.3, 0);
    trial_use_uniform(&trial, 0.15);
    trial_use_wavenumbers(&trial, &K, 1);
    for (int digits = 2; digits <= 6; digits += 2) {
        trial.settings.tolerance = pow(10, -digits);
        trial.settings.solver.method = CASIMIR_METHOD_KRYLOV;
        CasimirResult *result = trial_run(&trial);
        trial.settings.solver.method = CASIMIR_METHOD_DENSE;
        assert_near(result->points->nodes->value, trial_value(&trial),
                    result->points->sources.solver);
        assert_true(result->points->nodes->subspace_dimension < result->points->unknowns / 2);
        casimir_result_destroy(result);
    }
}

static void leading_eigenvalues_agree_and_give_xi(void **state) {
    (void)state;
    Trial trial = three_bodies(1);
    trial.settings.eigenvalues = 10000;
    trial.settings.solver.method = CASIMIR_METHOD_DENSE;
    CasimirResult *dense = trial_run(&trial);
    const CasimirNode *node = dense->points->nodes;
    double sum = 0;
    assert_int_equal(node->eigenvalue_count, dense->points->unknowns);
    for (size_t i = 0; i < node->eigenvalue_count; i++)
        sum += log(node->eigenvalues[i]);
    assert_relative(sum, node->value, 1e-10);
    trial.settings.eigenvalues = 6;
    for (int method = CASIMIR_METHOD_AUTO; method <= CASIMIR_METHOD_ARNOLDI; method += 2) {
        trial.settings.solver.method = method;
        CasimirResult *result = trial_run(&trial);
        for (size_t i = 0; i < 6; i++)
            assert_near(result->points->nodes->eigenvalues[i], node->eigenvalues[i], 1e-7);
        casimir_result_destroy(result);
    }
    casimir_result_destroy(dense);
}

static void a_small_dimension_is_warned_of(void **state) {
    (void)state;
    Trial trial = three_bodies(1);
    trial.settings.solver.dimension = 8;
    for (int method = CASIMIR_METHOD_ARNOLDI; method <= CASIMIR_METHOD_INVERSE_FREE; method++) {
        trial.settings.solver.method = method;
        CasimirResult *result = trial_run(&trial);
        assert_true(!result->points->converged && isnan(result->points->sources.solver));
        assert_contains(result->warnings[result->warning_count - 1], "solver.dimension");
        casimir_result_destroy(result);
    }
}

static void an_empty_recycled_set_starts_afresh(void **state) {
    (void)state;
    Trial trial = three_bodies(1);
    trial.settings.solver.method = CASIMIR_METHOD_ARNOLDI;
    double xi = trial_value(&trial);
    trial.settings.solver.recycle = true;
    trial.settings.solver.threshold = 10;
    trial_use_wavenumbers(&trial, (const double[]){0.5, K}, 2);
    CasimirResult *result = trial_run(&trial);
    assert_int_equal(result->points->nodes[1].subspace_dimension, 100);
    assert_true(result->points->nodes[1].value == xi);
    casimir_result_destroy(result);
}

/* At the last wavenumber all of Xi is near the threshold. */
static void recycling_above_a_plane_keeps_a_small_xi(void **state) {
    (void)state;
    const double wavenumbers[] = {4, 6, 8, 9, 10};
    Trial trial = trial_of((CasimirShapeSpec){.type = CASIMIR_PLANE}, sphere_of(1), 0, 1e-4);
    trial.bodies[1].position[2] = 1.5;
    trial_use_uniform(&trial, 0.3);
    trial_use_wavenumbers(&trial, &wavenumbers[4], 1);
    trial.settings.solver.method = CASIMIR_METHOD_DENSE;
    double xi = trial_value(&trial);
    trial_use_wavenumbers(&trial, wavenumbers, 5);
    trial.settings.solver.method = CASIMIR_METHOD_ARNOLDI;
    trial.settings.solver.recycle = true;
    CasimirResult *result = trial_run(&trial);
    assert_relative(result->points->nodes[4].value, xi, 1e-3);
    casimir_result_destroy(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_methods_match_a_plain_determinant),
        cmocka_unit_test(a_fine_mesh_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(a_body_over_a_mirror_keeps_the_accuracy_that_it_claims),
        cmocka_unit_test(layers_that_face_each_other_keep_the_accuracy_that_they_claim),
        cmocka_unit_test(xi_ignores_motion_scale_and_order),
        cmocka_unit_test(a_sweep_equals_single_runs),
        cmocka_unit_test(the_solvers_error_estimate_covers_its_error),
        cmocka_unit_test(leading_eigenvalues_agree_and_give_xi),
        cmocka_unit_test(a_small_dimension_is_warned_of),
        cmocka_unit_test(an_empty_recycled_set_starts_afresh),
        cmocka_unit_test(recycling_above_a_plane_keeps_a_small_xi)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
