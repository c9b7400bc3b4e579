/* Stored subspaces: a second study's poses are answered from the first one's bases. */
#include "support/check.h"

#include "support/multipole.h"
#include "support/shelf.h"
#include "support/staging.h"

static const double OUTER[] = {1, 2}, BETWEEN[] = {1.3};

/* The second body comes in along z. */
static Trial at_gaps(Trial trial, const double *gaps, size_t count) {
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_GAP,
                                 .count = count,
                                 .values = gaps,
                                 .body = 1,
                                 .direction = {0, 0, 1}};
    return trial;
}

/* One mesh and two wavenumbers, so that the method `dense` gives the exact answer. */
static Trial fixed(CasimirShapeSpec first, CasimirShapeSpec second, double size) {
    Trial trial = trial_of(first, second, 0, 1e-3);
    trial_use_uniform(&trial, size);
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 2;
    trial.settings.quadrature.cutoff = 1;
    return trial;
}

static void check_loads(const CasimirLoad *found, const CasimirLoad *exact, size_t count) {
    for (size_t b = 0; exact && b < count; b++)
        for (int c = 0; c < 3; c++)
            assert_near(found[b].value[c], exact[b].value[c], found[b].error - exact[b].error);
}

/* The solver's share of each error bar must cover the difference by itself. */
static void check_against_dense(Trial trial, const CasimirResult *result) {
    trial.settings.solver.method = CASIMIR_METHOD_DENSE;
    CasimirResult *exact = trial_run(&trial);
    for (size_t i = 0; i < exact->point_count; i++) {
        const CasimirPoint *point = &result->points[i];
        assert_near(point->energy, exact->points[i].energy, point->sources.solver);
        assert_true(point->sources.solver <= point->sources.integration);
        check_loads(point->forces, exact->points[i].forces, trial.body_count);
        check_loads(point->torques, exact->points[i].torques, trial.body_count);
    }
    casimir_result_destroy(exact);
}

static void check_second_study(Trial trial) {
    Shelf shelf = {.threads.count = 1};
    Trial first = at_gaps(trial, OUTER, 2), second = at_gaps(trial, BETWEEN, 1);
    assert_int_equal(shelf_finish(&first, &shelf).warm_starts, 0);
    Work work = shelf_finish(&second, &shelf);
    assert_true(work.tasks == 2 && work.warm_starts == 2 && work.subspaces == 0);
    assert_true(shelf.result->points->nodes[1].subspace_dimension < shelf.result->points->unknowns);
    check_against_dense(second, shelf.result);
    shelf_clear(&shelf);
}

static void walls_of_either_sign_and_three_bodies(void **state) {
    (void)state;
    Trial trial = fixed(sphere_of(1), box_of(1, 1.5, 1), 0.4);
    check_second_study(trial);
    trial.bodies[0].boundary = CASIMIR_NEUMANN;
    trial_add(&trial, sphere_of(0.5), 3, 0, 0);
    check_second_study(trial);
}

static void a_plane_with_forces_and_torques(void **state) {
    (void)state;
    Trial trial = fixed(PLANE, box_of(1, 1.5, 1), 0.3);
    trial.bodies[1].rotation = (CasimirRotation){{1, 2, 0}, 20};
    trial.settings.force = trial.settings.torque = true;
    check_second_study(trial);
}

static void conductors_and_bodies_with_both_signs(void **state) {
    (void)state;
    const CasimirMaterial glass = {.epsilon = 2}, faint = {.epsilon = 1.02};
    Trial trial = fixed(sphere_of(0.5), sphere_of(0.5), 0.35);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[1].material = &faint;
    check_second_study(trial);
    trial.bodies[0].shape = PLANE;
    trial.bodies[0].material = &glass;
    check_second_study(trial);
}

/* On so fine a mesh, Krylov's method takes a hierarchical factor. */
static void a_hierarchical_factor_leaves_bases_too(void **state) {
    (void)state;
    const double k = 1.5;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-3);
    trial_use_uniform(&trial, 0.1);
    trial_use_wavenumbers(&trial, &k, 1);
    Trial first = at_gaps(trial, OUTER, 2), second = at_gaps(trial, BETWEEN, 1);
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&first, &shelf);
    assert_int_equal(shelf_finish(&second, &shelf).warm_starts, 1);
    second.settings.tolerance = 1e-5;
    assert_near(shelf.result->points->nodes->value, trial_value(&second),
                shelf.result->points->error);
    shelf_clear(&shelf);
}

/* Many narrow gaps repay Krylov's bases, and one alone does not. */
static void the_method_dense_uses_bases_that_are_stored(void **state) {
    (void)state;
    const double k = 1.5,
                 gaps[] = {0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.24, 0.26, 0.28, 0.3, 0.32};
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-3);
    trial_use_uniform(&trial, 0.3);
    trial_use_wavenumbers(&trial, &k, 1);
    Trial first = at_gaps(trial, gaps, COUNT(gaps)), second = at_gaps(trial, &(double){0.11}, 1);
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&first, &shelf);
    assert_int_equal(shelf_finish(&second, &shelf).warm_starts, 1);
    assert_int_equal(shelf.result->points->method, CASIMIR_METHOD_DENSE);
    assert_near(shelf.result->points->nodes->value, trial_value(&second),
                shelf.result->points->sources.solver);
    shelf_clear(&shelf);
}

/* By itself the second study would take a coarser mesh and lower wavenumbers. */
static void borrowed_meshes_and_wavenumbers_match_the_multipoles(void **state) {
    (void)state;
    const double gap = 0.75;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-3);
    trial.settings.force = true;
    trial.settings.solver.method = CASIMIR_METHOD_KRYLOV;
    Trial first = at_gaps(trial, (const double[]){0.5, 2}, 2), second = at_gaps(trial, &gap, 1);
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&first, &shelf);
    Work work = shelf_finish(&second, &shelf);
    assert_true(work.tasks > 0 && work.warm_starts == work.tasks);
    const CasimirPoint *point = shelf.result->points;
    MultipolePair pair = {.radii = {1, 1}, .gap = gap};
    assert_true(point->converged);
    assert_near(point->energy, multipole_energy(pair), point->error);
    assert_near(point->forces[1].value[2], multipole_force(pair), point->forces[1].error);
    shelf.hides_subspaces = true;
    Work again = shelf_finish(&second, &shelf);
    assert_true(again.tasks == 0 && again.energy == work.energy);
    shelf_clear(&shelf);
}

static double last_wavenumber(const CasimirResult *result) {
    return result->points->nodes[result->points->node_count - 1].k;
}

static bool borrows(const Trial *trial, Shelf *shelf) {
    shelf_finish(trial, shelf);
    CasimirResult *alone = trial_run(trial);
    const CasimirPoint *point = shelf->result->points;
    assert_near(point->energy, alone->points->energy, point->error + alone->points->error);
    if (trial->settings.proximity)
        assert_relative(point->proximity.energy, alone->points->proximity.energy, 1e-4);
    bool differs = last_wavenumber(shelf->result) != last_wavenumber(alone);
    casimir_result_destroy(alone);
    return differs;
}

static void a_span_is_borrowed_only_between_its_gaps_and_with_its_subspaces(void **state) {
    (void)state;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-2);
    trial_use_uniform(&trial, 0.7);
    Trial first = at_gaps(trial, OUTER, 2), between = at_gaps(trial, (const double[]){1.5}, 1),
          beyond = at_gaps(trial, (const double[]){1.5, 2.5}, 2), sideways = between,
          unswept = trial;
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&first, &shelf);
    sideways.sweep.direction[0] = 1;
    assert_false(borrows(&sideways, &shelf));
    unswept.bodies[1].position[2] = 3.6;
    unswept.settings.proximity = true;
    assert_true(borrows(&unswept, &shelf));
    shelf.hides_subspaces = true;
    assert_false(borrows(&between, &shelf));
    shelf.hides_subspaces = false;
    assert_false(borrows(&between, &shelf)); /* it has its own values now */
    assert_false(borrows(&beyond, &shelf));
    shelf_clear(&shelf);
}

static void kriged_wavenumbers_are_borrowed_too(void **state) {
    (void)state;
    const CasimirMaterial metal = {.drude = {20, 0.5}};
    Trial trial = trial_of(PLANE, sphere_of(0.5), 0, 1e-2);
    trial_use_uniform(&trial, 0.5);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = &metal;
    Trial first = at_gaps(trial, OUTER, 2), between = at_gaps(trial, (const double[]){1.5}, 1);
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&first, &shelf);
    assert_true(borrows(&between, &shelf));
    shelf_clear(&shelf);
}

/* From the other side, and at a high wavenumber, hardly any of the coupling is in the bases. */
static void the_probes_refuse_unlike_poses_whose_bases_are_then_kept_too(void **state) {
    (void)state;
    Trial trial = fixed(sphere_of(1), sphere_of(1), 0.3);
    trial.settings.quadrature.cutoff = 4;
    Trial above = at_gaps(trial, (const double[]){0.5, 0.6}, 2), below = above;
    below.sweep.direction[2] = -1;
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&above, &shelf);
    assert_int_equal(shelf_finish(&below, &shelf).warm_starts, 0);
    check_against_dense(below, shelf.result);
    Trial narrower = at_gaps(trial, (const double[]){0.2}, 1);
    assert_int_equal(shelf_finish(&narrower, &shelf).warm_starts, 0);
    for (int side = -1; side <= 1; side += 2) {
        Trial between = at_gaps(trial, (const double[]){0.55}, 1);
        between.sweep.direction[2] = side;
        assert_int_equal(shelf_finish(&between, &shelf).warm_starts, 2);
        check_against_dense(between, shelf.result);
    }
    shelf_clear(&shelf);
}

static Trial one_node(double size, const double *k) {
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-3);
    trial_use_uniform(&trial, size);
    trial_use_wavenumbers(&trial, k, 1);
    return at_gaps(trial, OUTER, 1);
}

/* Returns whether the start was used. If not, it must have changed no bit. */
static bool uses_start(const Trial *trial, CasimirBytes start) {
    Shelf shelf = {.threads.count = 1, .forced_start = start};
    bool is_used = shelf_finish(trial, &shelf).warm_starts > 0;
    assert_true(is_used || shelf.result->points->nodes->value == trial_value(trial));
    shelf_clear(&shelf);
    return is_used;
}

static void damaged_and_foreign_bytes_are_ignored(void **state) {
    (void)state;
    const double k = 1;
    Trial trial = one_node(0.7, &k),
          foreign[4] = {one_node(0.7, &(double){1 + 1e-9}), trial, trial, trial};
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&trial, &shelf);
    CasimirBytes saved = shelf.last_subspace;
    assert_true(uses_start(&trial, saved));
    foreign[1].settings.tolerance = 1e-2;
    foreign[2].bodies[0].boundary = foreign[2].bodies[1].boundary = CASIMIR_NEUMANN;
    foreign[3].bodies[0].shape = foreign[3].bodies[1].shape = sphere_of(1.001);
    for (size_t i = 0; i < COUNT(foreign); i++)
        assert_false(uses_start(&foreign[i], saved));
    for (size_t at = 1; at < saved.size; at *= 3) {
        assert_false(uses_start(&trial, (CasimirBytes){saved.data, at}));
        ((char *)saved.data)[at] ^= 1;
        assert_false(uses_start(&trial, saved));
        ((char *)saved.data)[at] ^= 1;
    }
    shelf_clear(&shelf);
}

/* At this wavenumber the far sides of the spheres are left out, and less of them at a wider gap. */
static void bases_serve_only_poses_that_their_elements_cover(void **state) {
    (void)state;
    const double k = 14, gaps[] = {0.5, 1.2, 0.68};
    Trial trial = one_node(0.12, &k);
    trial.settings.solver.method = CASIMIR_METHOD_KRYLOV;
    Trial narrow = at_gaps(trial, gaps, 1), both = at_gaps(trial, gaps, 2),
          between = at_gaps(trial, gaps + 2, 1);
    Shelf shelf = {.threads.count = 1};
    shelf_finish(&narrow, &shelf);
    assert_false(uses_start(&between, shelf.last_subspace));
    shelf_clear(&shelf);
    shelf_finish(&both, &shelf);
    assert_int_equal(shelf_finish(&between, &shelf).warm_starts, 1);
    Trial all = at_gaps(trial, gaps, 3);
    all.settings.solver.method = CASIMIR_METHOD_DENSE;
    CasimirResult *exact = trial_run(&all);
    assert_near(shelf.result->points->nodes->value, exact->points[2].nodes->value,
                shelf.result->points->sources.solver);
    casimir_result_destroy(exact);
    shelf_clear(&shelf);
}

static void a_store_that_ends_with_its_study_gets_none(void **state) {
    (void)state;
    Trial trial = one_node(0.7, OUTER);
    Shelf shelf = {.threads.count = 1, .ends_with_study = true};
    assert_int_equal(shelf_finish(&trial, &shelf).subspaces, 0);
    shelf_clear(&shelf);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(walls_of_either_sign_and_three_bodies),
        cmocka_unit_test(a_plane_with_forces_and_torques),
        cmocka_unit_test(conductors_and_bodies_with_both_signs),
        cmocka_unit_test(a_hierarchical_factor_leaves_bases_too),
        cmocka_unit_test(the_method_dense_uses_bases_that_are_stored),
        cmocka_unit_test(borrowed_meshes_and_wavenumbers_match_the_multipoles),
        cmocka_unit_test(a_span_is_borrowed_only_between_its_gaps_and_with_its_subspaces),
        cmocka_unit_test(kriged_wavenumbers_are_borrowed_too),
        cmocka_unit_test(the_probes_refuse_unlike_poses_whose_bases_are_then_kept_too),
        cmocka_unit_test(damaged_and_foreign_bytes_are_ignored),
        cmocka_unit_test(bases_serve_only_poses_that_their_elements_cover),
        cmocka_unit_test(a_store_that_ends_with_its_study_gets_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
