/* Placements, sweeps, and what a scene refuses. */

#include "geometry/scene.h"
#include "support/check.h"
#include "support/mesh_files.h"
#include "support/staging.h"

#define BALL SHAPE(SPHERE, .radius = 1)
#define CUBE SHAPE(BOX, .size = {2, 2, 2})

static CasimirSweep along(CasimirSweepType type, double x, double y, double z, const double *values,
                          size_t count) {
    return (CasimirSweep){type, count, values, .body = 1, .direction = {x, y, z}};
}

static const CasimirPlacement *placed(const CasimirScene *scene, size_t point, size_t body) {
    return &casimir_scene_point(scene, point)->placements[body];
}

/* How far along the direction a gap sweep leaves b. */
static double stop_of(CasimirBody a, CasimirBody b, Vec3 direction, double gap) {
    CasimirSweep sweep = along(CASIMIR_SWEEP_GAP, direction.x, direction.y, direction.z, &gap, 1);
    CasimirScene *scene = staged(stage((CasimirBody[]){a, b}, 2, &sweep));
    double stop = vec3_dot(vec3_load(placed(scene, 0, 1)->position), vec3_unit(direction));
    assert_near(casimir_scene_point(scene, 0)->gap, gap, 0);
    casimir_scene_destroy(scene);
    return stop;
}

static void assert_refused(CasimirSceneSpec spec, const char *pointer, const char *words) {
    CasimirScene *scene = NULL;
    CasimirError error;
    assert_true(casimir_status_blames_input(casimir_scene_create(&spec, &scene, &error)));
    assert_null(scene);
    assert_string_equal(error.pointer, pointer);
    assert_contains(error.message, words);
}

static void assert_pair_refused(CasimirBody a, CasimirBody b, const char *words) {
    assert_refused(stage((CasimirBody[]){a, b}, 2, NULL), "/bodies/1/position", words);
}

static void quarter_turns_are_exact(void **state) {
    (void)state;
    const struct {
        CasimirRotation rotation;
        double matrix[3][3];
    } cases[] = {
        {{{0, 0, 3}, 90}, {{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}},
        {{{0, 0, -0.1}, -450}, {{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}},
        {{{49, 0, 0}, 270}, {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}},
        {{{1, 1, 0}, 180}, {{0, 1, 0}, {1, 0, 0}, {0, 0, -1}}},
        {{{1, 2, 3}, 720}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        CasimirBody bodies[] = {body_at("a", CUBE, 0, 0, 0), body_at("b", BALL, 5, 0, 0)};
        bodies[0].rotation = cases[i].rotation;
        CasimirScene *scene = staged(stage(bodies, 2, NULL));
        assert_memory_equal(placed(scene, 0, 0)->rotation, cases[i].matrix, sizeof cases[i].matrix);
        casimir_scene_destroy(scene);
    }
}

static void a_grid_applies_its_sweeps_in_order(void **state) {
    (void)state;
    CasimirBody bodies[] = {
        body_at("a", BALL, 0, 0, 0),
        body_turned(body_at("b", SHAPE(BOX, .size = {2, 4, 6}), 0, 0, 0), 1, 0, 0, 90)};
    const double angles[] = {0, 90}, gaps[] = {0.5, 1, 2};
    CasimirSweep sweeps[] = {
        {CASIMIR_SWEEP_ROTATION, 2, angles, .turns = &(CasimirTurn){1, {0, 0, 1}}, .turn_count = 1},
        along(CASIMIR_SWEEP_GAP, 7, 0, 0, gaps, 3)};
    CasimirScene *scene = staged((CasimirSceneSpec){3, bodies, 2, sweeps, 2, NULL});
    assert_int_equal(casimir_scene_point_count(scene), 6);
    for (size_t i = 0; i < 6; i++) {
        assert_near(casimir_scene_point(scene, i)->sweep[0], angles[i / 3], 0);
        assert_near(casimir_scene_point(scene, i)->sweep[1], gaps[i % 3], 0);
        assert_near(placed(scene, i, 1)->position[0], (i < 3 ? 2 : 4) + gaps[i % 3], 1e-12);
    }
    casimir_scene_destroy(scene);
}

static void shifts_add_and_poses_replace(void **state) {
    (void)state;
    CasimirBody bodies[] = {body_at("a", BALL, 0, 0, 0),
                            body_turned(body_at("b", BALL, 0, 0, 0), 0, 0, 1, 90)};
    const CasimirMove moves[] = {{1, .has_position = true, .position = {0, 0, 3}},
                                 {0, .has_position = true, .position = {-1, 0, 0}},
                                 {1, .has_rotation = true}};
    CasimirSweep sweeps[] = {
        {CASIMIR_SWEEP_POSES, 2, .poses = (CasimirPose[]){{moves, 1}, {moves + 1, 2}}},
        along(CASIMIR_SWEEP_SHIFT, -2, 0, 0, (double[]){-4}, 1)};
    CasimirScene *scene = staged((CasimirSceneSpec){3, bodies, 2, sweeps, 2, NULL});
    for (size_t i = 0; i < 2; i++) {
        assert_near(casimir_scene_point(scene, i)->sweep[0], (double)i, 0);
        assert_near(casimir_scene_point(scene, i)->gap, 3, 1e-14);
        assert_near(placed(scene, i, 1)->rotation[0][0], (double)i, 0);
    }
    casimir_scene_destroy(scene);
}

static void gap_sweeps_stop_at_the_first_place(void **state) {
    (void)state;
    const Vec3 x = {1, 0, 0}, z = {0, 0, 1};
    CasimirBody ball = body_at("a", BALL, 0, 0, 0), ring = body_at("a", TORUS(2, 0.5), 0, 0, 0);
    for (int digits = -4; digits <= 5; digits++) {
        double g = pow(10, digits);
        assert_near(stop_of(ball, body_at("b", BALL, -9, 1.5, 0), x, g),
                    sqrt((2 + g) * (2 + g) - 2.25), 1e-10 * g);
        assert_near(stop_of(ring, body_at("b", BALL, 0, 0, 0), x, g), 3.5 + g, 1e-10 * g);
    }
    assert_relative(stop_of(ring, body_at("b", BALL, 0, 0, -5), z, 0.6), sqrt(2.1 * 2.1 - 4), 1e-9);
    assert_near(stop_of(ring, body_at("b", BALL, 0, 0, 0), z, 0.5), 0, 1e-4);
    /* It only just grazes the sphere. */
    assert_relative(stop_of(ball, body_at("b", BALL, 0, 3 - 1e-6, 0), x, 1), sqrt(6e-6 - 1e-12),
                    1e-4);
    /* Into an open box, down to its floor; or, for a wider gap, stopped at its rim. */
    CasimirMesh *mesh = nested_cubes((double[]){2}, 1, false);
    CasimirBody box = body_at("a", SHAPE(MESH, .mesh = mesh, .scale = 1), 0, 0, 0);
    assert_near(stop_of(box, body_at("b", BALL, 0, 0, 0), z, 0.25), -0.75, 1e-10);
    assert_near(stop_of(box, body_at("b", BALL, 0, 0, 0), z, 1.5), 3.5, 1e-10);
    assert_near(stop_of(box, body_at("b", CUBE, 1 - 2e-4, 0, 0), z, 1e-4), -1 + 1e-4, 1e-13);
    casimir_mesh_destroy(mesh);
}

static void gap_sweeps_take_planes(void **state) {
    (void)state;
    CasimirBody plane = body_at("a", PLANE, 0, 0, 1), cube = body_at("b", CUBE, 0, 0, 0);
    assert_near(stop_of(plane, cube, (Vec3){0, 0, 1}, 0.5), 2.5, 1e-12);
    assert_near(stop_of(plane, cube, (Vec3){0, 0, -1}, 0.5), 0.5, 1e-12);
    assert_relative(stop_of(plane, cube, (Vec3){1e4, 0, 1}, 1e-3), 2.001 * hypot(1e4, 1), 1e-12);
    assert_near(stop_of(cube, body_turned(plane, 0, 1, 0, 45), (Vec3){1, 0, 0}, 1), 1 + M_SQRT2,
                1e-12);
    CasimirBody bodies[] = {plane, body_at("b", BALL, 0, 0, 3), body_at("c", BALL, 0, 0, 3)};
    CasimirSweep sweep = along(CASIMIR_SWEEP_GAP, 1, 0, 0, (double[]){0.5, 1.5}, 1);
    CasimirScene *scene = staged(stage(bodies, 3, &sweep));
    assert_near(placed(scene, 0, 1)->position[0], 2.5, 1e-12);
    CasimirOutline square = casimir_scene_outline(scene, 0);
    assert_int_equal(square.vertex_count, 4);
    for (size_t v = 0; v < 4; v++)
        assert_true(square.vertices[3 * v] < -1 || square.vertices[3 * v] > 3.5);
    casimir_scene_destroy(scene);
    sweep.count = 2;
    assert_refused(stage(bodies, 3, &sweep), "/sweep/values/1", "along the plane");
}

static void a_point_does_not_depend_on_the_rest_of_its_sweep(void **state) {
    (void)state;
    CasimirBody bodies[] = {body_turned(body_at("a", TORUS(2, 0.5), 0, 0, 0), 1, 2, 3, 40),
                            body_at("b", SHAPE(ELLIPSOID, .semi_axes = {1, 2, 3}), 0, 0.3, 0)};
    const double gaps[] = {3, 0.1, 0.7};
    CasimirSweep sweep = along(CASIMIR_SWEEP_GAP, 1, 1, 0, gaps, 3);
    CasimirScene *whole = staged(stage(bodies, 2, &sweep));
    for (size_t i = 0; i < 3; i++) {
        sweep = along(CASIMIR_SWEEP_GAP, 1, 1, 0, gaps + i, 1);
        CasimirScene *single = staged(stage(bodies, 2, &sweep));
        assert_memory_equal(placed(single, 0, 0), placed(whole, i, 0),
                            2 * sizeof(CasimirPlacement));
        casimir_scene_destroy(single);
    }
    casimir_scene_destroy(whole);
}

static void many_bodies_share_shapes_and_know_their_neighbours(void **state) {
    (void)state;
    CasimirBody bodies[] = {body_at("a", BALL, 0, 0, 0), body_at("b", CUBE, 10, 0, 0),
                            body_at("c", BALL, 3, 0, 0), body_at("d", BALL, -3, 0, 0)};
    CasimirSweep sweep = along(CASIMIR_SWEEP_SHIFT, 1, 0, 0, (double[]){0, -4.5, -15.25}, 3);
    CasimirScene *scene = staged(stage(bodies, 4, &sweep));
    assert_ptr_equal(scene_shape(scene, 0), scene_shape(scene, 3));
    assert_ptr_not_equal(scene_shape(scene, 0), scene_shape(scene, 1));
    assert_string_equal(casimir_scene_body_name(scene, 2), "c");
    const size_t nearest[3][4] = {{2, 2, 0, 0}, {2, 2, 1, 0}, {2, 3, 0, 1}};
    for (size_t point = 0; point < 3; point++) {
        assert_relative(casimir_scene_point(scene, point)->gap, ldexp(1, -(int)point), 1e-12);
        for (size_t body = 0; body < 4; body++)
            assert_int_equal(scene_nearest_body(scene, point, body), nearest[point][body]);
    }
    casimir_scene_destroy(scene);
}

static void bodies_that_meet_are_refused(void **state) {
    (void)state;
    CasimirMesh *dome = parabolic_sheet(1, 1, 3);
    const CasimirShapeSpec shapes[] = {BALL,
                                       CUBE,
                                       SHAPE(ELLIPSOID, .semi_axes = {2, 3, 1}),
                                       SHAPE(CYLINDER, .radius = 3, .height = 2),
                                       TORUS(3, 1),
                                       SHAPE(MESH, .mesh = dome, .scale = 1),
                                       PLANE};
    /* Where each has a highest point. Turned over about x, it has a lowest one. */
    const Vec3 tops[] = {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1},
                         {3, 0, 1}, {0, 0, 0}, {0, 0, 0}};
    for (int i = 0; i < 7 * 6 * 3; i++) {
        int a = i % 7, b = i / 7 % 6, depth = i / 42;
        double z = tops[a].z + tops[b].z - (double[]){0, 1e-6, 0.3}[depth];
        assert_pair_refused(
            body_at("one", shapes[a], 0, 0, 0),
            body_turned(body_at("two", shapes[b], tops[a].x - tops[b].x, 0, z), 1, 0, 0, 180),
            "\"one\" and \"two\" touch or overlap");
    }
    casimir_mesh_destroy(dome);
    CasimirBody bodies[] = {body_at("a", BALL, 0, 0, 0), body_at("b", BALL, 3, 0, 0),
                            body_at("c", PLANE, 0, 0, -2)};
    CasimirSweep sweep = along(CASIMIR_SWEEP_SHIFT, -1, 0, 0, (double[]){0, 1.25}, 2);
    assert_refused(stage(bodies, 3, &sweep), "/sweep/values/1", "1.25");
    sweep = along(CASIMIR_SWEEP_SHIFT, 0, 0, -1, (double[]){0, 4}, 2);
    assert_refused(stage(bodies, 3, &sweep), "/sweep/values/1", "across the plane");
    sweep = along(CASIMIR_SWEEP_GAP, 0, 1, 0, (double[]){2, 0.5}, 2);
    assert_refused(stage(bodies, 2, &sweep), "/sweep/values/1", "never gets as near");
    /* No value of the sweep is to blame for bodies that it does not move. */
    bodies[2] = body_at("c", BALL, -1, 0, 0);
    sweep.count = 1;
    assert_refused(stage(bodies, 3, &sweep), "/bodies/2/position", "\"a\" and \"c\"");
}

static void solids_hold_no_bodies_but_holes_do(void **state) {
    (void)state;
    CasimirShapeSpec grain = SHAPE(SPHERE, .radius = 0.1),
                     chip = SHAPE(BOX, .size = {0.2, 0.2, 0.2});
    CasimirShapeSpec sponge = SHAPE(MENGER, .size = {3}, .level = 1);
    const CasimirShapeSpec solids[] = {BALL,
                                       CUBE,
                                       SHAPE(CYLINDER, .radius = 1, .height = 1),
                                       TORUS(0.6, 0.5),
                                       SHAPE(ELLIPSOID, .semi_axes = {2, 1, 1}),
                                       SHAPE(ICE_CRYSTAL, .branches = 6, .size = {2})};
    for (size_t i = 0; i < COUNT(solids); i++) {
        assert_pair_refused(body_at("a", solids[i], 0, 0, 0), body_at("b", grain, 0.7, 0, 0),
                            "inside");
        assert_pair_refused(body_at("a", chip, 0.7, 0, 0), body_at("b", solids[i], 0, 0, 0),
                            "inside");
    }
    assert_pair_refused(body_at("a", sponge, 0, 0, 0), body_at("b", grain, 1, 1, 0), "inside");
    assert_relative(gap_between(body_at("a", sponge, 0, 0, 0), body_at("b", grain, 1, 0, 0)), 0.4,
                    1e-12);
    CasimirMesh *mesh = nested_cubes((double[]){2, 1}, 2, true);
    CasimirBody shell = body_at("a", SHAPE(MESH, .mesh = mesh, .scale = 1), 0, 0, 0);
    assert_relative(gap_between(shell, body_at("b", chip, 0, 0, 0)), 0.9, 1e-12);
    assert_pair_refused(shell, body_at("b", chip, 1.5, 0, 0), "\"b\" is inside the solid \"a\"");
    casimir_mesh_destroy(mesh);
    CasimirShapeSpec wedge =
        SHAPE(POLYGON, .vertices = (double[]){-1, -1, 0, 2, 1, -1}, .vertex_count = 3);
    assert_pair_refused(body_at("a", wedge, 0, 0, 0),
                        body_at("b", SHAPE(CIRCLE, .radius = 0.1), 0, 0, 0), "inside");
    assert_pair_refused(body_at("a", SHAPE(ELLIPSE, .semi_axes = {3, 4}), 0, 0, 0),
                        body_at("b", wedge, 0, 0, 0), "inside");
}

/* A tetrahedron whose faces bulge well beyond the flat ones. */
static void a_curved_solid_holds_what_its_corners_do_not(void **state) {
    (void)state;
    static const double CORNERS[] = {1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1};
    static const uint32_t FACES[] = {0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2};
    double midpoints[36];
    for (size_t i = 0; i < 36; i++)
        midpoints[i] = 0.85 * (CORNERS[3 * FACES[i / 3] + i % 3] +
                               CORNERS[3 * FACES[i / 9 * 3 + (i / 3 + 1) % 3] + i % 3]);
    CasimirMesh *mesh = mesh_of_arrays((CasimirMeshArrays){4, 4, CORNERS, FACES, midpoints});
    assert_pair_refused(body_at("a", SHAPE(MESH, .mesh = mesh, .scale = 1), 0, 0, 0),
                        body_at("b", SHAPE(SPHERE, .radius = 0.01), -0.5, -0.5, -0.5), "inside");
    casimir_mesh_destroy(mesh);
}

static void a_cracked_solid_is_still_a_solid(void **state) {
    (void)state;
    /* A tetrahedron with the tip at the origin snipped off. */
    static const double CORNERS[] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 0.01, 0, 0, 0, 0.01, 0, 0, 0, 0.01};
    static const uint32_t FACES[] = {0, 1, 2, 0, 3, 1, 1, 3, 4, 1, 4, 2, 2, 4, 5, 2, 5, 0, 0, 5, 3};
    CasimirMesh *mesh = mesh_of_arrays((CasimirMeshArrays){6, 7, CORNERS, FACES, NULL});
    assert_false(casimir_mesh_report(mesh)->closed);
    assert_pair_refused(body_at("a", SHAPE(MESH, .mesh = mesh, .scale = 1), 0, 0, 0),
                        body_at("b", SHAPE(SPHERE, .radius = 0.01), 0.2, 0.2, 0.2), "inside");
    casimir_mesh_destroy(mesh);
}

static void bad_fields_are_named(void **state) {
    (void)state;
    CasimirBody good = body_at("a", BALL, 0, 0, 0), other = body_at("b", BALL, 3, 0, 0);
    CasimirBody circle = body_at("a", SHAPE(CIRCLE, .radius = 1), 0, 0, 0),
                disc = body_at("b", circle.shape, 3, 0, 0);
    const struct {
        CasimirBody bodies[2];
        const char *pointer, *words;
    } cases[] = {
        {{good, body_at("a", BALL, 3, 0, 0)}, "/bodies/1/name", "Two bodies"},
        {{body_at("", BALL, 3, 0, 0), good}, "/bodies/0/name", "name"},
        {{good, body_at("b", BALL, NAN, 0, 0)}, "/bodies/1/position", "finite"},
        {{good, body_at("b", BALL, 1e20, 0, 0)}, "/bodies/1/position", "rounding"},
        {{good, body_turned(other, 0, 0, 0, 1)}, "/bodies/1/rotation/axis", "zero"},
        {{good, body_turned(other, 0, 0, 1, INFINITY)}, "/bodies/1/rotation/degrees", "finite"},
        {{good, body_at("b", SHAPE(SPHERE, .radius = -1), 3, 0, 0)},
         "/bodies/1/shape/radius",
         "-1"},
        {{good, disc}, "/bodies/1/shape/type", "dimension"},
        {{circle, other}, "/bodies/1/shape/type", "dimension"},
        {{circle, body_at("b", circle.shape, 3, 0, 1)}, "/bodies/1/position", "z must be 0"},
        {{circle, body_turned(disc, 1, 0, 0, 1)}, "/bodies/1/rotation/axis", "about z"},
        {{body_at("a", PLANE, 0, 0, 0), body_turned(body_at("b", PLANE, 0, 0, 1), 1, 0, 0, 179)},
         "/bodies/1/position",
         "not parallel"},
        {{body_at("a", PLANE, 0, 0, 0), body_at("b", PLANE, 1, 0, 0)},
         "/bodies/1/position",
         "coincide"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_refused(stage(cases[i].bodies, 2, NULL), cases[i].pointer, cases[i].words);
    assert_refused(stage(&good, 1, NULL), "/bodies", "two or more");
    const CasimirBody between[] = {body_at("floor", PLANE, 0, 0, -2),
                                   body_at("roof", PLANE, 0, 0, 2), good};
    assert_refused(stage(between, 3, NULL), "/bodies/1/shape/type", "one plane");
}

static void bad_sweeps_are_named(void **state) {
    (void)state;
    CasimirBody bodies[] = {body_at("a", BALL, 0, 0, 0), body_at("b", BALL, 3, 0, 0)};
    const double values[] = {1, 0, NAN};
    const CasimirPose lost = {&(CasimirMove){1, .has_position = true, .position = {NAN}}, 1};
    const struct {
        CasimirSweep sweep;
        const char *pointer, *words;
    } cases[] = {
        {along(CASIMIR_SWEEP_GAP, 1, 0, 0, values, 0), "/sweep/1/values", "at least one"},
        {along(CASIMIR_SWEEP_GAP, 1, 0, 0, values, 2), "/sweep/1/values/1", "positive"},
        {along(CASIMIR_SWEEP_SHIFT, 1, 0, 0, values, 3), "/sweep/1/values/2", "finite"},
        {along(CASIMIR_SWEEP_SHIFT, 0, 0, 0, values, 1), "/sweep/1/direction", "zero"},
        {along((CasimirSweepType)9, 1, 0, 0, values, 1), "/sweep/1/type", "gap, shift"},
        {{CASIMIR_SWEEP_GAP, 1, values, .body = 2}, "/sweep/1/body", "no body 2"},
        {{CASIMIR_SWEEP_ROTATION, 1, values, .turn_count = 0}, "/sweep/1/turns", "at least one"},
        {{CASIMIR_SWEEP_ROTATION, 1, values, .turns = &(CasimirTurn){0}, .turn_count = 1},
         "/sweep/1/turns/0/axis",
         "zero"},
        {{CASIMIR_SWEEP_POSES, 1, .poses = &lost}, "/sweep/1/poses/0", "finite"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        CasimirSweep sweeps[] = {along(CASIMIR_SWEEP_SHIFT, 1, 0, 0, values, 2), cases[i].sweep};
        assert_refused((CasimirSceneSpec){3, bodies, 2, sweeps, 2, NULL}, cases[i].pointer,
                       cases[i].words);
    }
}

static void long_names_leave_room_for_the_advice(void **state) {
    (void)state;
    char name[1000] = "";
    for (size_t i = 0; i + 2 < sizeof name; i++)
        name[i] = "\xc3\xa9"[i % 2];
    assert_pair_refused(body_at(name, BALL, 0, 0, 0), body_at("b", BALL, 1, 0, 0),
                        "\xc3\xa9...\" and \"b\" touch");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quarter_turns_are_exact),
        cmocka_unit_test(a_grid_applies_its_sweeps_in_order),
        cmocka_unit_test(shifts_add_and_poses_replace),
        cmocka_unit_test(gap_sweeps_stop_at_the_first_place),
        cmocka_unit_test(gap_sweeps_take_planes),
        cmocka_unit_test(a_point_does_not_depend_on_the_rest_of_its_sweep),
        cmocka_unit_test(many_bodies_share_shapes_and_know_their_neighbours),
        cmocka_unit_test(bodies_that_meet_are_refused),
        cmocka_unit_test(solids_hold_no_bodies_but_holes_do),
        cmocka_unit_test(a_curved_solid_holds_what_its_corners_do_not),
        cmocka_unit_test(a_cracked_solid_is_still_a_solid),
        cmocka_unit_test(bad_fields_are_named),
        cmocka_unit_test(bad_sweeps_are_named),
        cmocka_unit_test(long_names_leave_room_for_the_advice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
