/* Repairs and round trips, on surfaces whose area and volume are known. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/vec3.h"
#include "support/check.h"
#include "support/mesh_files.h"

static void assert_repairs(const char *file, const char *expected) {
    CasimirMesh *mesh = mesh_of_file(file);
    const CasimirMeshReport *report = casimir_mesh_report(mesh);
    char joined[512] = "";
    for (size_t i = 0; i < report->repair_count; i++)
        snprintf(joined + strlen(joined), sizeof joined - strlen(joined), "%s", report->repairs[i]);
    assert_string_equal(joined, expected);
    casimir_mesh_destroy(mesh);
}

static void every_repair_is_listed(void **state) {
    (void)state;
    assert_repairs("v2.msh", "");
    assert_repairs("two-solids.stl", "");
    assert_repairs("decimal-commas.stl", "Read commas in numbers as decimal points.");
    assert_repairs("t-junction.obj", "Mended 1 T-junction.Dropped 1 zero-area triangle.");
    assert_repairs("untidy.obj", "Welded 1 repeated vertex.Dropped 1 zero-area triangle."
                                 "Dropped 1 duplicate triangle."
                                 "Flipped 1 triangle to orient the surface."
                                 "Dropped 1 unused vertex.");
}

/* Triangles that left the polygon, or overlapped, would add to the area. */
static void assert_sheet(CasimirMesh *mesh, double area, size_t triangles) {
    assert_relative(casimir_mesh_report(mesh)->area, area, 1e-12);
    assert_int_equal(casimir_mesh_report(mesh)->triangles, triangles);
    assert_int_equal(casimir_mesh_report(mesh)->warning_count, 0);
    casimir_mesh_destroy(mesh);
}

static void concave_polygons_keep_their_area(void **state) {
    (void)state;
    assert_sheet(mesh_of_file("concave.obj"), 5, 8);
    assert_sheet(mesh_of_file("dart.obj"), 1, 2);
    assert_sheet(mesh_of_file("keyhole.obj"), 8, 8);
    unsigned short seed[3] = {4, 5, 6};
    for (size_t count = 4; count < 60; count++) {
        /* A star with random radii, in a slanted plane. */
        double radii[60], step = 2 * M_PI / (double)count, area = 0;
        char text[8192];
        int size = 0;
        for (size_t i = 0; i < count; i++) {
            radii[i] = 0.1 + erand48(seed);
            double x = radii[i] * cos(step * (double)i), y = radii[i] * sin(step * (double)i);
            size += sprintf(text + size, "v %.17g %.17g %.17g\n", 0.6 * x, y, 0.8 * x);
        }
        for (size_t i = 0; i < count; i++) {
            area += 0.5 * radii[i] * radii[(i + 1) % count] * sin(step);
            size += sprintf(text + size, "%s %zu", i ? "" : "f", i + 1);
        }
        assert_sheet(mesh_of_bytes(text, (size_t)size), area, count - 2);
    }
}

/* A box of separate triangles that face either way, each corner moved by up to `jitter`. */
static CasimirMesh *loose_box(Vec3 size, double offset, double jitter, unsigned short seed[3]) {
    CasimirMesh *cube = mesh_of_file("v2.msh");
    CasimirMeshArrays unit = casimir_mesh_arrays(cube);
    const double sizes[3] = {size.x, size.y, size.z};
    double vertices[36 * 3];
    uint32_t triangles[36];
    for (uint32_t h = 0; h < 36; h++) {
        for (size_t i = 0; i < 3; i++)
            vertices[3 * h + i] = offset + sizes[i] * unit.vertices[3 * unit.triangles[h] + i] +
                                  jitter * erand48(seed);
        triangles[h] = h;
        if (h % 3 == 2 && erand48(seed) < 0.5) {
            triangles[h] = h - 1;
            triangles[h - 1] = h;
        }
    }
    casimir_mesh_destroy(cube);
    return mesh_of_arrays((CasimirMeshArrays){36, 12, vertices, triangles, NULL});
}

static void the_weld_closes_seams_and_spares_thin_bodies(void **state) {
    (void)state;
    static const struct {
        Vec3 size;
        double offset, jitter;
    } BOXES[] = {
        {{1, 2, 3}, 0, 1e-6},    {{1e-9, 2e-9, 3e-9}, 0, 1e-16}, {{1e9, 1e9, 1e9}, 0, 10},
        {{1, 1, 1}, 1e6, 1e-7},  {{1, 1, 1e-8}, 0, 0},           {{1, 1, 1e-6}, 0, 1e-10},
        {{1, 1e-6, 1e-6}, 0, 0},
    };
    unsigned short seed[3] = {7, 8, 9};
    for (size_t i = 0; i < 10 * COUNT(BOXES); i++) {
        Vec3 size = BOXES[i / 10].size;
        CasimirMesh *box = loose_box(size, BOXES[i / 10].offset, BOXES[i / 10].jitter, seed);
        const CasimirMeshReport *report = casimir_mesh_report(box);
        assert_true(report->closed && !report->warning_count);
        assert_int_equal(report->vertices, 8);
        assert_int_equal(report->triangles, 12);
        assert_relative(mesh_signed_volume(box), size.x * size.y * size.z, 1e-3);
        casimir_mesh_destroy(box);
    }
}

static void a_narrow_ribbon_keeps_both_rims(void **state) {
    (void)state;
    static const char RIBBON[] = "v 0 0 0\nv 1 0 0\nv 1 1e-7 0\nv .5 1e-7 0\nv 0 1e-7 0\n"
                                 "f 1 2 4\nf 2 3 4\nf 1 4 5\n";
    assert_sheet(mesh_of_bytes(RIBBON, strlen(RIBBON)), 1e-7, 3);
}

static void junctions_on_all_three_edges_are_mended(void **state) {
    (void)state;
    static const char SHEET[] = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 1 -1 0\n"
                                "v 2 2 0\nv -1 1 0\nf 1 2 3\n"
                                "f 1 7 4\nf 4 7 2\nf 2 8 5\nf 5 8 3\nf 3 9 6\nf 6 9 1\n";
    assert_sheet(mesh_of_bytes(SHEET, strlen(SHEET)), 6, 10);
}

static void a_surface_that_covers_itself_says_where(void **state) {
    (void)state;
    CasimirMesh *mesh = mesh_of_file("covered.obj");
    CasimirError error;
    assert_int_equal(casimir_mesh_check_solvable(mesh, &error), CASIMIR_INVALID);
    assert_contains(error.message, "(1, 0.5, 0.25)");
    casimir_mesh_destroy(mesh);

    static const char CROSS[] = "v -1 -1 0\nv 2 -1 0\nv -1 2 0\nv -1 0 -1\nv 2 0 -1\nv -1 0 2\n"
                                "f 1 2 3\nf 4 5 6\n";
    mesh = mesh_of_bytes(CROSS, strlen(CROSS));
    assert_ok(casimir_mesh_check_solvable(mesh, &error), &error);
    assert_sheet(mesh, 9, 2);
}

static void arrays_are_checked(void **state) {
    (void)state;
    double vertices[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    uint32_t triangle[] = {0, 1, 3};
    CasimirMeshArrays arrays = {3, 1, vertices, triangle, NULL};
    CasimirMesh *mesh;
    CasimirError error;
    assert_int_equal(casimir_mesh_create(&arrays, &mesh, &error), CASIMIR_INVALID);
    triangle[2] = 2;
    vertices[4] = NAN;
    assert_int_equal(casimir_mesh_create(&arrays, &mesh, &error), CASIMIR_INVALID);
}

/* Each corner and midpoint must come back; STL renumbers the vertices and has no midpoints. */
static void assert_round_trip(const CasimirMesh *mesh, CasimirMeshFormat format) {
    CasimirBytes file;
    CasimirError error;
    assert_ok(casimir_mesh_write(mesh, format, &file, &error), &error);
    CasimirMesh *copy = mesh_of_bytes(file.data, file.size);
    CasimirMeshArrays a = casimir_mesh_arrays(mesh), b = casimir_mesh_arrays(copy);
    assert_int_equal(casimir_mesh_report(copy)->repair_count, 0);
    assert_int_equal(a.vertex_count, b.vertex_count);
    assert_int_equal(a.triangle_count, b.triangle_count);
    assert_int_equal(b.midpoints != NULL, a.midpoints && format != CASIMIR_MESH_STL);
    for (size_t h = 0; h < 3 * a.triangle_count; h++)
        assert_memory_equal(a.vertices + 3 * a.triangles[h], b.vertices + 3 * b.triangles[h],
                            sizeof(Vec3));
    for (size_t i = 0; a.midpoints && b.midpoints && i < 9 * a.triangle_count; i++)
        assert_near(a.midpoints[i], b.midpoints[i], 1e-15);
    casimir_mesh_destroy(copy);
    free(file.data);
}

static void written_meshes_read_back_exactly(void **state) {
    (void)state;
    unsigned short seed[3] = {10, 11, 12};
    for (int exponent = -12; exponent <= 12; exponent++) {
        double unit = pow(10, exponent);
        Vec3 size = {unit, unit * (0.01 + erand48(seed)), unit * (0.01 + erand48(seed))};
        CasimirMesh *mesh = exponent ? loose_box(size, -unit * erand48(seed), 1e-7 * unit, seed)
                                     : mesh_of_file("ball-order-2.msh");
        assert_round_trip(mesh, CASIMIR_MESH_MSH);
        assert_round_trip(mesh, CASIMIR_MESH_STL);
        assert_round_trip(mesh, CASIMIR_MESH_VTK);
        casimir_mesh_destroy(mesh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_repair_is_listed),
        cmocka_unit_test(concave_polygons_keep_their_area),
        cmocka_unit_test(the_weld_closes_seams_and_spares_thin_bodies),
        cmocka_unit_test(a_narrow_ribbon_keeps_both_rims),
        cmocka_unit_test(junctions_on_all_three_edges_are_mended),
        cmocka_unit_test(a_surface_that_covers_itself_says_where),
        cmocka_unit_test(arrays_are_checked),
        cmocka_unit_test(written_meshes_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
