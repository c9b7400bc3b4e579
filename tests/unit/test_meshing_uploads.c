/* Meshing the polyhedra and second-order surfaces that files describe. */
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "support/check.h"
#include "support/mesh_files.h"
#include "support/specimens.h"

static Shape *shape_of_arrays(CasimirMeshArrays arrays) {
    CasimirMesh *mesh = mesh_of_arrays(arrays);
    Shape *shape = shape_of((CasimirShapeSpec){CASIMIR_MESH, .mesh = mesh, .scale = 1});
    casimir_mesh_destroy(mesh);
    return shape;
}

static Surface *uniform_of_spec(CasimirShapeSpec spec, double size) {
    Shape *shape = shape_of(spec);
    double reached;
    Surface *surface = uniform_of(shape, size * shape->radius, &reached);
    shape_destroy(shape);
    return surface;
}

/* Takes the surface and the midpoints, which may be NULL. */
static Shape *upload(Surface *surface, double *midpoints) {
    Shape *shape = shape_of_arrays((CasimirMeshArrays){
        surface->vertex_count, surface->element_count, (const double *)surface->vertices,
        (const uint32_t *)surface->elements, midpoints});
    surface_destroy(surface);
    free(midpoints);
    return shape;
}

static Vec3 random_point(uint64_t *seed) {
    double x = random_centred(seed), y = random_centred(seed);
    return (Vec3){x, y, random_centred(seed)};
}

/* Stretches along the axes, turns and shifts at random, and rounds to single precision. */
static void distort(Surface *surface, Vec3 stretch, uint64_t *seed) {
    Vec3 u = vec3_unit(random_point(seed)), v = vec3_unit(vec3_cross(u, random_point(seed)));
    Vec3 shift = vec3_scale(random_point(seed), 0.5), w = vec3_cross(u, v);
    for (size_t i = 0; i < surface->vertex_count; i++) {
        Vec3 p = surface->vertices[i];
        p = vec3_step(vec3_step(vec3_step(shift, stretch.x * p.x, u), stretch.y * p.y, v),
                      stretch.z * p.z, w);
        const volatile float rounded[3] = {(float)p.x, (float)p.y, (float)p.z};
        surface->vertices[i] = (Vec3){rounded[0], rounded[1], rounded[2]};
    }
}

static Surface *coarsest(const Shape *shape, double layer) {
    return adapted_to(shape, (Wish){.finest = INFINITY, .coarsest = INFINITY, .layer = layer});
}

static void fine_meshes_of_flat_faces_lose_their_spare_vertices(void **state) {
    (void)state;
    const struct {
        CasimirShapeSpec spec;
        size_t most;
    } cases[] = {{{CASIMIR_BOX, .size = {1, 1, 1}}, 12},
                 {{CASIMIR_BOX, .size = {1, 0.5, 0.01}}, 12},
                 {{CASIMIR_RECTANGLE, .size = {1, 0.3}}, 2},
                 {{CASIMIR_MENGER, .size = {1}, .level = 1}, 150},
                 {{CASIMIR_ICE_CRYSTAL, .size = {1}, .branches = 3}, 90}};
    uint64_t seed = 1;
    for (size_t i = 0; i < 3 * COUNT(cases); i++) {
        Surface *fine = uniform_of_spec(cases[i / 3].spec, 0.07);
        distort(fine, (Vec3){1, 1, 1}, &seed);
        Audit before = audit_surface(fine, NULL);
        Shape *shape = upload(fine, NULL);
        Surface *surface = coarsest(shape, INFINITY);
        Audit after = audit_surface(surface, NULL);
        assert_in_range(surface->element_count, 1, cases[i / 3].most);
        assert_sound(&after, before.euler, 1);
        assert_relative(after.area, before.area, 2e-6);
        surface_destroy(surface);
        shape_destroy(shape);
    }
}

/* Far from the origin, as text of six digits and in single precision. */
static void faces_are_flat_within_the_precision_of_the_file(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 8; trial++) {
        Surface *fine = uniform_of_spec((CasimirShapeSpec){CASIMIR_BOX, .size = {1, 1, 1}},
                                        trial < 4 ? 0.15 : 0.04);
        distort(fine, (Vec3){1, 1, 1}, &seed);
        double *coordinates = (double *)fine->vertices;
        for (size_t i = 0; i < 3 * fine->vertex_count; i++) {
            const volatile float single = (float)(coordinates[i] + 300);
            coordinates[i] = trial % 2 ? single : round(1e4 * (coordinates[i] + 10)) / 1e4;
        }
        Shape *shape = upload(fine, NULL);
        Surface *surface = coarsest(shape, INFINITY);
        assert_int_equal(surface->element_count, 12);
        assert_false(surface->has_plain_creases);
        surface_destroy(surface);
        shape_destroy(shape);
    }
}

/* A cube of side 0.6 on a plate, this far along it. */
static CasimirMesh *block_on_plate(double x) {
    Surface *both = uniform_of_spec((CasimirShapeSpec){CASIMIR_BOX, .size = {2, 1, 0.2}}, 0.13);
    Surface *block = uniform_of_spec((CasimirShapeSpec){CASIMIR_BOX, .size = {0.6, 0.6, 0.6}}, 0.3);
    uint32_t first = (uint32_t)both->vertex_count;
    for (size_t v = 0; v < block->vertex_count; v++)
        surface_add_vertex(both, vec3_add(block->vertices[v], (Vec3){x, 0.01, 0.4}));
    for (size_t e = 0; e < block->element_count; e++)
        surface_add_element(both, first + block->elements[e][0], first + block->elements[e][1],
                            first + block->elements[e][2], NULL);
    CasimirMesh *mesh = mesh_of_surface(both);
    surface_destroy(both);
    surface_destroy(block);
    return mesh;
}

static void a_block_on_a_plate_is_united(void **state) {
    (void)state;
    CasimirMesh *within = block_on_plate(0.51), *over = block_on_plate(0.91);
    Shape *shape = shape_of((CasimirShapeSpec){CASIMIR_MESH, .mesh = within, .scale = 1});
    Audit audit = audit_surface(shape->facets, NULL);
    assert_sound(&audit, 2, 1);
    assert_relative(audit.area, 5.2 + 4 * 0.36, 1e-9);
    assert_relative(audit.volume, 0.4 + 0.216, 1e-9);
    shape_destroy(shape);
    CasimirError error;
    assert_int_equal(
        shape_create(&(CasimirShapeSpec){CASIMIR_MESH, .mesh = over, .scale = 1}, &shape, &error),
        CASIMIR_INVALID);
    assert_contains(error.message, "covers itself");
    casimir_mesh_destroy(within);
    casimir_mesh_destroy(over);
}

static void a_shallow_bump_is_kept(void **state) {
    (void)state;
    Surface *sheet = uniform_of_spec((CasimirShapeSpec){CASIMIR_RECTANGLE, .size = {1, 1}}, 0.1);
    for (size_t v = 0; v < sheet->vertex_count; v++)
        sheet->vertices[v].z = vec3_norm(sheet->vertices[v]) < 0.1 ? 2e-5 : 0;
    double volume = audit_surface(sheet, NULL).volume;
    Shape *shape = upload(sheet, NULL);
    Surface *surface = coarsest(shape, INFINITY);
    assert_true(volume > 1e-7);
    assert_relative(fabs(audit_surface(surface, NULL).volume), volume, 1e-6);
    surface_destroy(surface);
    shape_destroy(shape);
}

/* Stretched and crumpled shapes have slivers, creases of every angle, tips and saddles. */
static void random_polyhedra_stay_the_same_surface(void **state) {
    (void)state;
    uint64_t seed = 2;
    const CasimirShapeSpec specs[] = {{CASIMIR_SPHERE, .radius = 1},
                                      {CASIMIR_BOX, .size = {1, 1, 1}},
                                      {CASIMIR_DISK, .radius = 1},
                                      {CASIMIR_CYLINDER, .radius = 1, .height = 2},
                                      {CASIMIR_MENGER, .size = {1}, .level = 1}};
    for (int trial = 0; trial < 60; trial++) {
        Surface *source = uniform_of_spec(specs[trial % 5], 0.4 + random_unit(&seed));
        for (size_t v = 0; trial % 2 && v < source->vertex_count; v++)
            source->vertices[v] = vec3_step(source->vertices[v], 0.02, random_point(&seed));
        double thin = pow(0.01, random_unit(&seed));
        distort(source, (Vec3){1, pow(0.01, random_unit(&seed)), thin}, &seed);
        Audit before = audit_surface(source, NULL);
        Shape *shape = upload(source, NULL);
        Wish wish = {shape->facets->vertices[0], 0.01, 1, pow(1e-5, random_unit(&seed))};
        MeshDemand demand = demand_of(&wish);
        Surface *surface = adapted_to(shape, wish);
        Audit after = audit_surface(surface, &demand);
        assert_sound(&after, before.euler, 1);
        assert_relative(after.area, before.area, 1e-4);
        assert_relative(after.rim_length, before.rim_length, 1e-6);
        assert_true(after.excess < 2);
        surface_destroy(surface);
        shape_destroy(shape);
    }
}

static void fins_and_separate_parts_are_meshed(void **state) {
    (void)state;
    /* Three unit squares on one edge, and a tetrahedron beside them. */
    const double vertices[] = {0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1, -1, 0, 0, -1, 0, 1,
                               0, 1, 0, 0, 1, 1, 3, 0, 0, 4, 0, 0, 3,  1, 0, 3,  0, 1};
    const uint32_t triangles[] = {0, 2, 3, 0, 3,  1, 0, 5, 4,  0, 1,  5,  0, 6,  7,
                                  0, 7, 1, 8, 10, 9, 8, 9, 11, 8, 11, 10, 9, 10, 11};
    Shape *shape = shape_of_arrays((CasimirMeshArrays){12, 10, vertices, triangles, NULL});
    Surface *surface = adapted_to(shape, (Wish){{0, 0, 0.4}, 0.02, 1, 1e-3});
    Audit audit = audit_surface(surface, NULL);
    assert_relative(audit.area, 4.5 + sqrt(0.75), 1e-12);
    assert_relative(audit.rim_length, 9, 1e-12);
    assert_int_equal(audit.euler, 3);
    assert_int_equal(audit.folded, 0);
    surface_destroy(surface);
    shape_destroy(shape);
}

static void facets_are_plain_creases(void **state) {
    (void)state;
    Shape *shape =
        upload(uniform_of_spec((CasimirShapeSpec){CASIMIR_SPHERE, .radius = 1}, 0.25), NULL);
    Surface *surface = coarsest(shape, 1e-3);
    assert_int_equal(surface->element_count, shape->facets->element_count);
    assert_true(surface->has_plain_creases);
    assert_false(surface->has_graded_edges);
    surface_destroy(surface);
    shape_destroy(shape);
}

static void an_edge_that_juts_into_a_cavity_gets_layers(void **state) {
    (void)state;
    /* A prism over a dart, whose hollow edge is on the z axis, within a tetrahedron. */
    static const char SHELL[] =
        "v 0 0 0\nv -1 -1 0\nv 2 0 0\nv -1 1 0\nv 0 0 1\nv -1 -1 1\nv 2 0 1\nv -1 1 1\n"
        "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n"
        "v 9 9 9\nv 9 -9 -9\nv -9 9 -9\nv -9 -9 9\n"
        "f 9 10 11\nf 9 12 10\nf 9 11 12\nf 10 12 11\n";
    CasimirMesh *mesh = mesh_of_bytes(SHELL, strlen(SHELL));
    Shape *shape = shape_of_arrays(casimir_mesh_arrays(mesh));
    Surface *surface = coarsest(shape, 1e-3);
    double thickest = 0;
    for (size_t e = 0; e < surface->element_count; e++) {
        Vec3 corners[3];
        surface_corners(surface, e, corners);
        for (int c = 0; c < 3; c++) {
            Vec3 from = corners[c], to = corners[(c + 1) % 3], apex = corners[(c + 2) % 3];
            if (hypot(from.x, from.y) + hypot(to.x, to.y) < 1e-12)
                thickest = fmax(thickest, hypot(apex.x, apex.y));
        }
    }
    assert_relative(thickest, 1e-3, 0.5);
    surface_destroy(surface);
    shape_destroy(shape);
    casimir_mesh_destroy(mesh);
}

/* Second-order triangles hold the saddle z = bend x y exactly. */
static Shape *saddle(double bend) {
    Surface *sheet = uniform_of_spec((CasimirShapeSpec){CASIMIR_RECTANGLE, .size = {2, 2}}, 0.8);
    Vec3 *middles = calloc(3 * sheet->element_count, sizeof *middles);
    assert_non_null(middles);
    for (size_t side = 0; side < 3 * sheet->element_count; side++) {
        Vec3 corners[3];
        surface_corners(sheet, side / 3, corners);
        middles[side] = vec3_lerp(corners[side % 3], corners[(side + 1) % 3], 0.5);
        middles[side].z = bend * middles[side].x * middles[side].y;
    }
    for (size_t v = 0; v < sheet->vertex_count; v++)
        sheet->vertices[v].z = bend * sheet->vertices[v].x * sheet->vertices[v].y;
    return upload(sheet, (double *)middles);
}

static void second_order_triangles_keep_their_map(void **state) {
    (void)state;
    Shape *shape = saddle(0.7);
    Surface *surface = adapted_to(shape, (Wish){{1, 0.2, 0.14}, 0.02, 1, 1e-3}), *drawing;
    Audit audit = audit_surface(surface, NULL);
    assert_sound(&audit, 1, 1);
    assert_relative(audit.area, audit_surface(shape->facets, NULL).area, 1e-7);
    for (size_t e = 0; e < surface->element_count; e++) {
        Vec3 p = surface_point(surface, e, 0.2, 0.3);
        assert_near(p.z, 0.7 * p.x * p.y, 1e-14);
    }
    assert_true(surface->has_graded_edges);
    assert_false(surface->has_plain_creases);
    CasimirError error;
    assert_ok(mesh_for_drawing(shape, &drawing, &error), &error);
    assert_int_equal(drawing->element_count, 4 * shape->facets->element_count);
    surface_destroy(drawing);
    surface_destroy(surface);
    shape_destroy(shape);
}

static void straight_second_order_triangles_are_flat(void **state) {
    (void)state;
    Shape *shape = saddle(0);
    Surface *surface = coarsest(shape, INFINITY);
    assert_int_equal(surface->element_count, 2);
    assert_false(surface_is_curved(surface, 0));
    surface_destroy(surface);
    shape_destroy(shape);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fine_meshes_of_flat_faces_lose_their_spare_vertices),
        cmocka_unit_test(faces_are_flat_within_the_precision_of_the_file),
        cmocka_unit_test(a_block_on_a_plate_is_united),
        cmocka_unit_test(a_shallow_bump_is_kept),
        cmocka_unit_test(random_polyhedra_stay_the_same_surface),
        cmocka_unit_test(fins_and_separate_parts_are_meshed),
        cmocka_unit_test(facets_are_plain_creases),
        cmocka_unit_test(an_edge_that_juts_into_a_cavity_gets_layers),
        cmocka_unit_test(second_order_triangles_keep_their_map),
        cmocka_unit_test(straight_second_order_triangles_are_flat),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
