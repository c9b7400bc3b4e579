/* Perfect conductors under the elements, against Mie's multipoles and closed forms. */
#include "support/check.h"

#include <math.h>

#include "support/levels.h"
#include "support/listed.h"
#include "support/loads.h"
#include "support/mesh_files.h"
#include "support/mie.h"
#include "support/multipole.h"

static const CasimirShapeSpec DISK = {.type = CASIMIR_DISK, .radius = 1};

static Trial conducting(Trial trial) {
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    return trial;
}

static void spheres_and_mirrors_match_down_to_the_static_limit(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 1e-9, 1e-4, 1.3};
    for (int plane = 0; plane < 2; plane++)
        for (size_t j = 0; j < 4; j++) {
            MiePair pair = {.radii = {1, plane ? 0 : 1}, .gap = 1.2};
            listed_check(trial_of_mie(&pair, 1e-3), wavenumbers[j],
                         mie_xi(&pair, wavenumbers[j]).value, 1e-7);
        }
}

static void the_error_falls_at_the_rates_of_theory(void **state) {
    (void)state;
    const double k = 0.7;
    MiePair pair = {.radii = {1, 1}, .gap = 1};
    Trial trial = trial_of_mie(&pair, 1e-5);
    trial_use_wavenumbers(&trial, &k, 1);
    levels_check_rate(&trial, 4, mie_xi(&pair, k).value, 10, 40);
    uniform_check_rate(trial, 0.5, mie_xi(&pair, k).value, 3.3, 4.6);
}

/* Static dipoles give Xi = -(4 a a' along their line + a a' for each direction across it) / d^6,
 * for the electric and for the magnetic polarizability a. */
static void far_bodies_are_dipoles_at_any_scale(void **state) {
    (void)state;
    for (int power = -9; power <= 9; power += 18) {
        double radius = pow(10, power);
        listed_check(conducting(trial_of(sphere_of(radius), sphere_of(radius), 1e8 * radius, 1e-3)),
                     0, -6 * (1 + 0.25) * 1e-48, 1e-12);
    }
    /* A disk has 4 / (3 pi) in its plane, and magnetically half that across it. */
    listed_check(conducting(trial_of(DISK, DISK, 1e4, 1e-2)), 0,
                 -(5 + 0.25) * pow(4 / (3 * M_PI), 2) * 1e-24, 1e-7);
}

/* A thin ring of radius R keeps its flux: its magnetic polarizability is (pi R^2)^2 / (4 pi L),
 * with L = R (log(8 R / a) - 2), and without its global loop it would have next to none. Along its
 * axis, a far sphere also meets its electric polarizability, pi R^3 / (2 (log(8 R / a) - 2)),
 * across. */
static void a_ring_keeps_its_flux(void **state) {
    (void)state;
    const CasimirShapeSpec ring = {.type = CASIMIR_TORUS, .major_radius = 1, .minor_radius = 0.02};
    Trial trial = conducting(trial_of(ring, sphere_of(1), 0, 0.05));
    const double zero = 0, logarithm = log(8 / ring.minor_radius) - 2;
    trial.bodies[1].position[2] = 1e3;
    trial_use_wavenumbers(&trial, &zero, 1);
    assert_relative(trial_value(&trial), -(4 * 0.5 * M_PI / 4 + 2 * M_PI / 2) / logarithm * 1e-18,
                    0.01);
}

static void cylinders_are_dirichlet_plus_neumann(void **state) {
    (void)state;
    const CasimirShapeSpec small = {.type = CASIMIR_CIRCLE, .radius = 1},
                           large = {.type = CASIMIR_CIRCLE, .radius = 2};
    Trial trial = conducting(trial_of(small, large, 4, 1e-4));
    MultipolePair soft = {.bodies = MULTIPOLE_CIRCLES, .radii = {1, 2}, .gap = 1}, hard = soft;
    hard.is_neumann[0] = hard.is_neumann[1] = true;
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points->converged);
    assert_near(result->points->energy_per_length,
                multipole_energy_per_length(soft) + multipole_energy_per_length(hard),
                result->points->energy_per_length_error);
    casimir_result_destroy(result);
}

static void loads_are_the_slopes_of_the_energy(void **state) {
    (void)state;
    check_loads(conducting(three_unlike_bodies(true)), 3e-5);
}

/* The torque on far bodies comes from their multipoles' turning, and is of the energy's own size.
 */
static void a_far_torque_is_the_slope_of_the_energy(void **state) {
    (void)state;
    const double angles[] = {0, -0.1, 0.1};
    const CasimirTurn turns[] = {{0, {2, 3, 6}}, {1, {2, 3, 6}}};
    for (size_t b = 0; b < 2; b++) {
        Trial trial = conducting(trial_of(box_of(1, 0.3, 2), box_of(0.4, 1, 0.2), 1e4, 1e-6));
        trial.bodies[0].rotation = (CasimirRotation){{1, 1, 0}, 30};
        trial.bodies[1].rotation = (CasimirRotation){{0, 1, 2}, 50};
        trial_use_uniform(&trial, 1);
        trial.settings.torque = true;
        trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_ROTATION,
                                     .count = 3,
                                     .values = angles,
                                     .turns = &turns[b],
                                     .turn_count = 1};
        CasimirResult *result = trial_run(&trial);
        const CasimirPoint *p = result->points;
        const double *torque = p->torques[b].value;
        assert_near((2 * torque[0] + 3 * torque[1] + 6 * torque[2]) / 7,
                    (p[1].energy - p[2].energy) / 0.2 * 180 / M_PI, 1e-4 * fabs(p->energy));
        casimir_result_destroy(result);
    }
}

static void every_method_gives_the_same_xi(void **state) {
    (void)state;
    Trial trial = conducting(trial_of(sphere_of(1), sphere_of(0.8), 3.3, 1e-4));
    trial_use_uniform(&trial, 0.5);
    listed_check_methods(trial, 2e-3);
}

static Trial beside_a_sphere(const CasimirMesh *mesh) {
    return conducting(trial_of((CasimirShapeSpec){.type = CASIMIR_MESH, .mesh = mesh, .scale = 1},
                               sphere_of(1), 6, 1e-6));
}

static void check_defect(const double *vertices, size_t vertex_count, const uint32_t *triangles,
                         size_t count, const char *words) {
    CasimirMesh *mesh =
        mesh_of_arrays((CasimirMeshArrays){vertex_count, count, vertices, triangles, NULL});
    Trial trial = beside_a_sphere(mesh);
    trial_check_refused(&trial, CASIMIR_INVALID, "/bodies/0/shape", words);
    casimir_mesh_destroy(mesh);
}

static void meshes_that_currents_cannot_follow_are_refused_with_the_place(void **state) {
    (void)state;
    const uint32_t apart[] = {0, 1, 2, 3, 4, 5};
    check_defect((const double[]){0, 0, 0, 0, 0, 2, 1, 0, 1, 0, 1, 1, -1, -1, 1}, 5,
                 (const uint32_t[]){0, 1, 2, 0, 1, 3, 0, 1, 4}, 3, "along an edge at (0, 0, 1)");
    check_defect((const double[]){0, 0, 0, 0, 2, 0, -1, 1, 0, 3e-4, 0, 0, 3e-4, 2, 0, 1, 1, 0}, 6,
                 apart, 2, "crack at (0, 1, 0)");
    /* Along a crease of any angle, and where a fin or a lap stops short of a sheet. */
    for (int degrees = 20; degrees < 180; degrees += 35) {
        double x = -cos(degrees * M_PI / 180), z = sin(degrees * M_PI / 180), d = 1e-4;
        check_defect((const double[]){-d, 0, 0, -d, 2, 0, -1, 1, 0, d * x, 0, d * z, d * x, 2,
                                      d * z, x, 1, z},
                     6, apart, 2, "has a crack");
        check_defect((const double[]){-3, -3, 0, 3, -3, 0, 0, 5, 0, 0, 0, d, 0, 2, d, x, 1, z}, 6,
                     apart, 2, "has a crack");
    }
    check_defect(
        (const double[]){0, 0, 0, 2, 0, 0, 0, 2, 0, 0.5, 0.5, -2, 0.5, 0.5, 1, 0.7, 0.7, 1}, 6,
        apart, 2, "through itself at (0.");
    /* Moebius's strip, of five triangles. */
    check_defect((const double[]){0, 0, 0, 2, 0, 0.3, 1, 2, 0, 1, 0.5, 1.5, 1.2, 0.8, -1.5}, 5,
                 (const uint32_t[]){0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 0, 4, 0, 1}, 5,
                 "only one side");
}

/* No current passes through a point, so two tetrahedra that share a vertex are two conductors. */
static void parts_that_touch_at_a_point_are_apart(void **state) {
    (void)state;
    const double k = 0.3;
    double vertices[] = {0, 0, 0,  1,  0, 1,  -1, 1,  1,  -1, -1, 1,
                         1, 0, -1, -1, 1, -1, -1, -1, -1, 0,  0,  -1e-3},
           xi[2];
    for (uint32_t apart = 0; apart < 2; apart++) {
        const uint32_t tip = 7 * apart, triangles[] = {0,   1, 2, 0,   2, 3, 0,   3, 1, 1, 3, 2,
                                                       tip, 4, 5, tip, 5, 6, tip, 6, 4, 4, 6, 5};
        CasimirMesh *mesh = mesh_of_arrays((CasimirMeshArrays){8, 8, vertices, triangles, NULL});
        Trial trial = beside_a_sphere(mesh);
        trial_use_uniform(&trial, 0.7);
        trial_use_wavenumbers(&trial, &k, 1);
        xi[apart] = trial_value(&trial);
        casimir_mesh_destroy(mesh);
    }
    assert_relative(xi[0], xi[1], 5e-3);
}

/* Levin, McCauley, Rodriguez, Reid and Johnson (2010): a needle on the axis of a hole does not
 * polarize the plate when it is in its plane, so the energy is least some way off. */
static void a_needle_near_a_hole_is_repelled(void **state) {
    (void)state;
    const double profile[] = {0.5, 0, 0, 2, 0, 0}, heights[] = {0.15, 1};
    const CasimirShapeSpec needle = {.type = CASIMIR_ELLIPSOID, .semi_axes = {0.01, 0.01, 0.15}};
    Trial trial = conducting(trial_of(
        (CasimirShapeSpec){.type = CASIMIR_REVOLUTION, .profile = profile, .profile_count = 2},
        needle, 0, 1e-3));
    trial_use_uniform(&trial, 0.25);
    trial.settings.force = true;
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                 .count = 2,
                                 .values = heights,
                                 .body = 1,
                                 .direction = {0, 0, 1}};
    CasimirResult *result = trial_run(&trial);
    assert_true(result->points[0].forces[1].value[2] > result->points[0].forces[1].error);
    assert_true(result->points[1].forces[1].value[2] < -result->points[1].forces[1].error);
    casimir_result_destroy(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spheres_and_mirrors_match_down_to_the_static_limit),
        cmocka_unit_test(the_error_falls_at_the_rates_of_theory),
        cmocka_unit_test(far_bodies_are_dipoles_at_any_scale),
        cmocka_unit_test(a_ring_keeps_its_flux),
        cmocka_unit_test(cylinders_are_dirichlet_plus_neumann),
        cmocka_unit_test(loads_are_the_slopes_of_the_energy),
        cmocka_unit_test(a_far_torque_is_the_slope_of_the_energy),
        cmocka_unit_test(every_method_gives_the_same_xi),
        cmocka_unit_test(meshes_that_currents_cannot_follow_are_refused_with_the_place),
        cmocka_unit_test(parts_that_touch_at_a_point_are_apart),
        cmocka_unit_test(a_needle_near_a_hole_is_repelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
