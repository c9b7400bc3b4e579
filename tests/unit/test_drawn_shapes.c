/* Prisms and surfaces of revolution, against the measures of their drawings. */
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "support/check.h"
#include "support/specimens.h"
#include "support/staging.h"

#define NUMBERS(...) ((const double[]){__VA_ARGS__})
#define POINT_COUNT(width, ...) (sizeof NUMBERS(__VA_ARGS__) / sizeof(double) / (width))
#define REVOLUTION(...)                                                                            \
    SHAPE(REVOLUTION, .profile = NUMBERS(__VA_ARGS__), .profile_count = POINT_COUNT(3, __VA_ARGS__))
#define PRISM(tall, ...)                                                                           \
    SHAPE(PRISM, .height = (tall), .vertices = NUMBERS(__VA_ARGS__),                               \
          .vertex_count = POINT_COUNT(2, __VA_ARGS__))
#define POLYGON(...) ((CasimirPolygon){NUMBERS(__VA_ARGS__), POINT_COUNT(2, __VA_ARGS__)})

static void assert_measures(const Surface *surface, const Specimen *specimen, double tolerance) {
    Audit audit = audit_surface(surface, NULL);
    assert_sound(&audit, specimen->euler, 10);
    assert_relative(audit.area, specimen->area, tolerance);
    assert_int_equal(surface->closed, specimen->volume > 0);
    assert_int_equal(audit.rim_length == 0, specimen->volume > 0);
    if (specimen->volume > 0)
        assert_relative(audit.volume, specimen->volume, 2 * tolerance);
}

static void assert_meshes(const Specimen *specimen, double adapted, double uniform) {
    Shape *shape = shape_of(specimen->spec);
    for (int fine = 0; fine < 2; fine++) {
        Surface *surface =
            adapted_to(shape, (Wish){shape->facets->vertices[0], fine ? 0.05 : INFINITY, INFINITY,
                                     fine ? 1e-3 : 1e-2});
        assert_measures(surface, specimen, adapted);
        surface_destroy(surface);
    }
    double reached;
    Surface *surface = uniform_of(shape, 0.1 * shape->radius, &reached);
    assert_measures(surface, specimen, uniform);
    surface_destroy(surface);
    shape_destroy(shape);
}

static void revolutions_have_their_areas_and_volumes(void **state) {
    (void)state;
    const double root = sqrt(0.75), bow = 0.5 / sin(M_PI / 8);
    const Specimen all[] = {
        {"sphere", REVOLUTION(0, -1, 0, 0, 1, 180), 4 * M_PI, 4 * M_PI / 3, 2},
        {"sphere, downward", REVOLUTION(0, 1, 0, 0, -1, -180, 0, 1, 0), 4 * M_PI, 4 * M_PI / 3, 2},
        {"can", REVOLUTION(1, 2, 0, 0, 2, 0, 0, 0, 0, 1, 0, 0, 1, 2, 0), 6 * M_PI, 2 * M_PI, 2},
        {"cone", REVOLUTION(0, 0, 0, 0.6, 0.8, 0, 0, 0.8, 0), 0.96 * M_PI, 0.096 * M_PI, 2},
        {"lens", REVOLUTION(0, -0.5, 0, root, 0, 60, 0, 0.5, 60), 2 * M_PI, 5 * M_PI / 12, 2},
        {"spindle", REVOLUTION(0, -root, 0, 0, root, 120), 2 * M_PI * (2 * root - M_PI / 3),
         M_PI * (1.5 * root - M_PI / 3), 2},
        {"torus", REVOLUTION(2.5, 0, 0, 1.5, 0, 180, 2.5, 0, 180), 4 * M_PI * M_PI, M_PI * M_PI, 0},
        {"washer", REVOLUTION(0.1, 0, 0, 0.1, 0.05, 0, 1, 0.05, 0, 1, 0, 0, 0.1, 0, 0), 2.09 * M_PI,
         0.0495 * M_PI, 0},
        {"disk", REVOLUTION(0, 3, 0, 1, 3, 0), M_PI, 0, 1},
        {"bowl", REVOLUTION(1, 0, 0, 0, -1, -90), 2 * M_PI, 0, 1},
        {"tube", REVOLUTION(1, 0, 0, 1, 2, 0), 4 * M_PI, 0, 0}};
    for (size_t i = 0; i < COUNT(all); i++)
        assert_meshes(&all[i], 2e-6, 2e-2);
    /* The four chords of its uniform mesh cut a sixteenth off its section. */
    assert_meshes(&(Specimen){"ring of two pieces", REVOLUTION(2, 0, 0, 3, 0, 0, 2, 0, 45),
                              5 * M_PI * (1 + M_PI / 4 * bow),
                              2.5 * M_PI * bow * bow * (M_PI / 4 - sqrt(0.5)), 0},
                  2e-6, 4e-2);
}

static void only_edges_and_points_get_layers(void **state) {
    (void)state;
    const CasimirShapeSpec specs[] = {REVOLUTION(0, -2, 0, 1, -1, 90, 1, 1, 0, 0, 2, 90),
                                      REVOLUTION(0, -1, 0, 0, 1, 100)};
    for (int pointed = 0; pointed < 2; pointed++) {
        Shape *shape = shape_of(specs[pointed]);
        Surface *surface =
            adapted_to(shape, (Wish){.finest = INFINITY, .coarsest = INFINITY, .layer = 0.01});
        assert_int_equal(surface->has_graded_edges, pointed);
        assert_int_equal(shape_is_smooth(shape), !pointed);
        assert_false(surface->has_plain_creases);
        assert_in_range(surface->element_count, 48, pointed ? 200 : 64);
        surface_destroy(surface);
        shape_destroy(shape);
    }
}

static void gaps_are_those_of_the_true_surface(void **state) {
    (void)state;
    CasimirBody plane = body_at("plane", PLANE, 0, 0, 0);
    CasimirBody ball =
        body_turned(body_at("ball", REVOLUTION(0, -1, 0, 0, 1, 180), 0.3, 0.4, 1.2), 1, 2, 3, 40);
    CasimirBody cone = body_at("cone", REVOLUTION(0, 0, 0, 0.6, 0.8, 0, 0, 0.8, 0), 0.3, 0.4, 2.21);
    CasimirBody ring = body_at("ring", REVOLUTION(2.5, 0, 0, 1.5, 0, 150, 2.5, 0, 210), 0, 0, 3);
    CasimirBody tube = body_at("tube", REVOLUTION(1, -1, 0, 1, 1, 0), 0, 0, 0);
    assert_relative(gap_between(plane, ball), 0.2, 1e-9);
    assert_relative(gap_between(ball, cone), 0.01, 1e-8);
    assert_relative(gap_between(ball, body_at("sphere", SHAPE(SPHERE, .radius = 1), 2.3, 2.4, 2.2)),
                    1, 1e-9);
    assert_relative(gap_between(plane, ring), 3 - 0.5 * tan(105 * M_PI / 360), 1e-9);
    assert_relative(
        gap_between(tube, body_at("rod", SHAPE(CYLINDER, .radius = 0.7, .height = 1), 0, 0, 0)),
        0.3, 1e-8);
    const CasimirBody nested[] = {ball,
                                  body_at("seed", SHAPE(SPHERE, .radius = 0.01), 0.3, 1.38, 1.2)};
    CasimirSceneSpec spec = stage(nested, 2, NULL);
    CasimirScene *scene;
    CasimirError error;
    assert_int_equal(casimir_scene_create(&spec, &scene, &error), CASIMIR_INVALID);
}

/* All its corners lie in rows and columns, which is the hard case for a triangulation. */
static void a_grid_of_holes_is_kept(void **state) {
    (void)state;
    double corners[9][8];
    CasimirPolygon holes[9];
    for (int h = 0; h < 9; h++) {
        int column = h % 3, row = h / 3;
        double x = 0.1 + 0.2 * column, y = 0.1 + 0.2 * row;
        memcpy(corners[h], NUMBERS(x, y, x + 0.1, y, x + 0.1, y + 0.1, x, y + 0.1),
               sizeof corners[h]);
        holes[h] = (CasimirPolygon){corners[h], 4};
    }
    Specimen plate = {"plate", PRISM(0.05, 0, 0, 0, 0.7, 0.7, 0.7, 0.7, 0.3, 0.7, 0), 1.12, 0.02,
                      -16};
    plate.spec.holes = holes;
    plate.spec.hole_count = 9;
    assert_meshes(&plate, 1e-12, 1e-12);
    plate.spec.height = 0;
    assert_meshes(&(Specimen){"sheet", plate.spec, 0.4, 0, -8}, 1e-12, 1e-12);
}

static void random_stars_are_filled(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (size_t count = 5; count < 60; count += 6) {
        double xy[120], area = 0;
        for (size_t i = 0; i < count; i++) {
            double radius = 0.3 + random_unit(&seed), angle = 2 * M_PI * (double)i / (double)count;
            xy[2 * i] = radius * cos(angle);
            xy[2 * i + 1] = radius * sin(angle);
        }
        for (size_t i = 0, j = count - 1; i < count; j = i++)
            area += (xy[2 * j] * xy[2 * i + 1] - xy[2 * i] * xy[2 * j + 1]) / 2;
        CasimirShapeSpec spec = SHAPE(PRISM, .vertices = xy, .vertex_count = count, .hole_count = 1,
                                      .holes = &POLYGON(0, 0, 0.1, 0, 0, 0.1));
        assert_meshes(&(Specimen){"star", spec, area - 0.005, 0, 0}, 1e-11, 1e-11);
    }
}

static void assert_refused(CasimirShapeSpec spec, const char *pointer, const char *words) {
    Shape *shape;
    CasimirError error;
    assert_int_equal(shape_create(&spec, &shape, &error), CASIMIR_INVALID);
    assert_string_equal(error.pointer, pointer);
    assert_contains(error.message, words);
}

static void faulty_drawings_are_refused_with_the_place(void **state) {
    (void)state;
    assert_refused(PRISM(1, 0, 0, 2, 2, 2, 0, 0, 2), "/outline", "(1, 1)");
    assert_refused(PRISM(1, 0, 0, 1, 0, 2, 0), "/outline", "touches or crosses");
    assert_refused(PRISM(-1, 0, 0, 1, 0, 0, 1), "/height", "-1");
    CasimirShapeSpec plate = PRISM(1, 0, 0, 9, 0, 9, 9, 0, 9);
    const CasimirPolygon holes[] = {POLYGON(1, 1, 8, 1, 1, 8), POLYGON(2, 2, 3, 2, 2, 3),
                                    POLYGON(10, 1, 11, 1, 10, 2), POLYGON(5, 5, 9, 6, 5, 7)};
    plate.holes = holes;
    plate.hole_count = 2;
    assert_refused(plate, "/holes/1", "within another hole");
    plate.holes = holes + 1;
    assert_refused(plate, "/holes/1", "outside the outline");
    plate.holes = holes + 2;
    assert_refused(plate, "/holes/1", "the outline at (9, 6)");
    assert_refused(REVOLUTION(0, 0, 0, -1, 1, 0), "/profile/1", "crosses the axis");
    assert_refused(REVOLUTION(0, 1, 0, 0, -1, 180), "/profile/1", "crosses the axis, at (-1,");
    assert_refused(REVOLUTION(1, 0, 0, 0, 1, 0, 1, 2, 0), "/profile/1",
                   "touches the axis, at (0, 1)");
    assert_refused(REVOLUTION(1, 0, 0, 3, 0, 180, 2, 0, 0, 2, -2, 0), "/profile/3",
                   "crosses itself");
    assert_refused(REVOLUTION(1, 0, 0, 2, 0, 0, 2, 0, 0), "/profile/2", "repeats");
    assert_refused(REVOLUTION(1, 0, 0, 1, 0, 360), "/profile/1", "two arcs");
    assert_refused(REVOLUTION(0, 0, 0, 0, 1, 0), "/profile", "lies on the axis");
    assert_refused(REVOLUTION(0, 0, 0, 1, 1, -90), "/profile/1", "axis");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(revolutions_have_their_areas_and_volumes),
        cmocka_unit_test(only_edges_and_points_get_layers),
        cmocka_unit_test(gaps_are_those_of_the_true_surface),
        cmocka_unit_test(a_grid_of_holes_is_kept),
        cmocka_unit_test(random_stars_are_filled),
        cmocka_unit_test(faulty_drawings_are_refused_with_the_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
