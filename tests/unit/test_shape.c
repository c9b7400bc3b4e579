/* Checking shapes, and what shape_create finds out about them. */
#include <string.h>

#include "support/check.h"
#include "support/mesh_files.h"
#include "support/specimens.h"

static void assert_refused(CasimirShapeSpec spec, const char *pointer) {
    Shape *shape;
    CasimirError error;
    assert_int_equal(shape_create(&spec, &shape, &error), CASIMIR_INVALID);
    assert_null(shape);
    assert_string_equal(error.pointer, pointer);
    assert_true(strlen(error.message) > 20);
}

static void bad_numbers_are_refused_by_name(void **state) {
    (void)state;
    const double lengths[] = {0, -1, NAN, INFINITY, 1e-300, 1e300};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        double bad = lengths[i];
        assert_refused((CasimirShapeSpec){CASIMIR_SPHERE, .radius = bad}, "/radius");
        assert_refused((CasimirShapeSpec){CASIMIR_BOX, .size = {1, 1, bad}}, "/size/2");
        assert_refused((CasimirShapeSpec){CASIMIR_ELLIPSE, .semi_axes = {1, bad}}, "/semi_axes/1");
        assert_refused((CasimirShapeSpec){CASIMIR_CYLINDER, .radius = 1, .height = bad}, "/height");
        assert_refused((CasimirShapeSpec){CASIMIR_MENGER, .size = {bad}}, "/size");
        assert_refused((CasimirShapeSpec){CASIMIR_MESH, .scale = bad}, "/scale");
    }
    assert_refused((CasimirShapeSpec){CASIMIR_BOX, .size = {1, 1e-7, 1}}, "/size/1");
    assert_refused((CasimirShapeSpec){CASIMIR_MENGER, .size = {1}, .level = 4}, "/level");
    assert_refused((CasimirShapeSpec){CASIMIR_ICE_CRYSTAL, .size = {1}, .branches = 1},
                   "/branches");
    assert_refused((CasimirShapeSpec){CASIMIR_TORUS, .major_radius = 1, .minor_radius = 1},
                   "/minor_radius");
    assert_refused((CasimirShapeSpec){CASIMIR_MESH, .scale = 1}, "");
    assert_refused((CasimirShapeSpec){.type = CASIMIR_REVOLUTION + 1}, "/type");
}

static void polygons_must_be_simple(void **state) {
    (void)state;
    const struct {
        size_t count;
        double corners[12];
    } bad[] = {
        {2, {0, 0, 1, 0}},
        {3, {0, 0, 1, 0, 2, 0}}, /* no area */
        {3, {1, 1, 1, 1, 1, 1}}, /* one point */
        {3, {0, 0, 1, NAN, 0, 1}},
        {4, {0, 0, 1, 1, 1, 0, 0, 1}},             /* a bow tie */
        {4, {0, 0, 1, 0, 1, 0, 0, 1}},             /* a repeated corner */
        {5, {0, 0, 2, 0, 2, 2, 1, 0, 0, 2}},       /* a corner on a side */
        {6, {0, 0, 2, 0, 3, 0, 2, 0, 2, 2, 0, 2}}, /* a whisker */
    };
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_refused((CasimirShapeSpec){CASIMIR_POLYGON, .vertices = bad[i].corners,
                                          .vertex_count = bad[i].count},
                       "/vertices");
    assert_refused((CasimirShapeSpec){CASIMIR_POLYGON, .vertex_count = 3}, "/vertices");

    /* Sides on one slanted line, which rounding must not make cross. */
    double comb[2 * 42] = {0, -5};
    for (int i = 1; i < 41; i++) {
        int along = i / 2;
        comb[2 * i] = 0.1 * along;
        comb[2 * i + 1] = 0.07 * along + ((i + 1) / 2 % 2 ? 0.3 : 0);
    }
    comb[82] = 2;
    comb[83] = -5;
    shape_destroy(
        shape_of((CasimirShapeSpec){CASIMIR_POLYGON, .vertices = comb, .vertex_count = 42}));
}

static void keys_tell_shapes_apart(void **state) {
    (void)state;
    CasimirKey keys[SPECIMEN_COUNT];
    for (int i = 0; i < SPECIMEN_COUNT; i++) {
        CasimirShapeSpec spec = specimen_at(i).spec;
        Shape *shape = shape_of(spec);
        spec.scale = 7; /* which none of them reads */
        Shape *again = shape_of(spec);
        keys[i] = shape->key;
        assert_memory_equal(&shape->key, &again->key, sizeof(CasimirKey));
        for (int j = 0; j < i; j++)
            assert_memory_not_equal(&keys[i], &keys[j], sizeof(CasimirKey));
        shape_destroy(shape);
        shape_destroy(again);
    }
}

static void drawings_fill_the_ball_and_look_like_the_shape(void **state) {
    (void)state;
    for (int i = 0; i < SPECIMEN_COUNT; i++) {
        Specimen specimen = specimen_at(i);
        Shape *shape = shape_of(specimen.spec);
        Surface *drawing;
        CasimirError error;
        assert_ok(mesh_for_drawing(shape, &drawing, &error), &error);
        double farthest = 0;
        for (size_t v = 0; v < drawing->vertex_count; v++)
            farthest = fmax(farthest, vec3_distance(drawing->vertices[v], shape->centre));
        assert_near(farthest / shape->radius, 0.99 + 1e-14, 0.01);
        Audit audit = audit_surface(drawing, NULL);
        assert_sound(&audit, specimen.euler, 1);
        assert_relative(audit.area, specimen.area, 0.02);
        assert_in_range(drawing->element_count, 2, 4000);
        surface_destroy(drawing);
        shape_destroy(shape);
    }
}

static void shapes_become_meshes(void **state) {
    (void)state;
    CasimirMesh *mesh;
    CasimirError error;
    CasimirShapeSpec sponge = {CASIMIR_MENGER, .size = {3}, .level = 3};
    assert_ok(casimir_shape_mesh(&sponge, 0, &mesh, &error), &error);
    assert_true(casimir_mesh_report(mesh)->closed);
    assert_int_equal(casimir_mesh_report(mesh)->repair_count, 0);
    assert_relative(mesh_signed_volume(mesh), 27 * pow(20.0 / 27, 3), 1e-11);
    casimir_mesh_destroy(mesh);

    assert_int_equal(casimir_shape_mesh(&sponge, -1, &mesh, &error), CASIMIR_INVALID);
    assert_int_equal(casimir_shape_mesh(&sponge, NAN, &mesh, &error), CASIMIR_INVALID);
    assert_int_equal(casimir_shape_mesh(&sponge, 1e-300, &mesh, &error), CASIMIR_TOO_LARGE);
    CasimirShapeSpec unmeshed[] = {{.type = CASIMIR_PLANE}, {CASIMIR_CIRCLE, .radius = 1}};
    for (int i = 0; i < 2; i++) {
        assert_int_equal(casimir_shape_mesh(&unmeshed[i], 0.1, &mesh, &error), CASIMIR_INVALID);
        assert_null(mesh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_numbers_are_refused_by_name),
        cmocka_unit_test(polygons_must_be_simple),
        cmocka_unit_test(keys_tell_shapes_apart),
        cmocka_unit_test(drawings_fill_the_ball_and_look_like_the_shape),
        cmocka_unit_test(shapes_become_meshes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
