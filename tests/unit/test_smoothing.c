/* Smooth surfaces from facets, against the surfaces that the facets were made from. */
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "base/simplex.h"
#include "support/check.h"
#include "support/specimens.h"
#include "support/staging.h"
#include "support/trial.h"

enum { MOST_POINTS = 64 };

/* Of a unit sphere 0.2 above a plane, by the multipole expansion. */
static const double SPHERE_ENERGY = -0.5694544262;

static const double WAVENUMBER = 0.5;

static CasimirMesh *mesh_of_spec(CasimirShapeSpec spec, double size) {
    CasimirMesh *mesh;
    CasimirError error;
    assert_ok(casimir_shape_mesh(&spec, size, &mesh, &error), &error);
    return mesh;
}

/* As CAD exports it: in single precision, with no vertex where the surface is straight. */
static CasimirMesh *lathed(const Vec3 *profile, uint32_t count, uint32_t around) {
    Surface *surface = surface_create(3);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < around; j++) {
            double angle = 2 * M_PI * j / around;
            const volatile float point[3] = {(float)(profile[i].x * cos(angle)),
                                             (float)(profile[i].x * sin(angle)),
                                             (float)profile[i].y};
            uint32_t here = surface_add_vertex(surface, (Vec3){point[0], point[1], point[2]}),
                     next = i * around + (j + 1) % around;
            if (i > 0) {
                surface_add_element(surface, here - around, next - around, next, NULL);
                surface_add_element(surface, here - around, next, here, NULL);
            }
        }
    CasimirMesh *mesh = mesh_of_surface(surface);
    surface_destroy(surface);
    return mesh;
}

static void draw_circle(double x, double radius, size_t count, double *xy) {
    for (size_t i = 0; i < count; i++) {
        xy[2 * i] = x + radius * cos(2 * M_PI * (double)i / (double)count);
        xy[2 * i + 1] = radius * sin(2 * M_PI * (double)i / (double)count);
    }
}

static CasimirMesh *regular_prism(size_t sides, double height) {
    double xy[2 * MOST_POINTS];
    draw_circle(0, 1, sides, xy);
    return mesh_of_spec(SHAPE(PRISM, .vertices = xy, .vertex_count = sides, .height = height), 0);
}

static CasimirShapeSpec faceted(const CasimirMesh *mesh) {
    return SHAPE(MESH, .mesh = mesh, .scale = 1);
}

static CasimirShapeSpec smoothed(const CasimirMesh *mesh) {
    return SHAPE(MESH, .mesh = mesh, .scale = 1, .surface = CASIMIR_SURFACE_SMOOTH);
}

typedef struct Truth {
    double area, volume; /* a sheet has no volume */
    long euler;
    double tolerance;
    size_t most_elements;
    bool has_edges;
} Truth;

/* The doubts must cover the error of the volume. Takes the mesh. */
static void assert_recovered(CasimirMesh *mesh, Truth truth) {
    Shape *shape = shape_of(smoothed(mesh));
    casimir_mesh_destroy(mesh);
    assert_in_range(shape->facets->element_count, 1, truth.most_elements);
    Surface *surface = adapted_to(shape, (Wish){shape->facets->vertices[0], 0.1, 0.7, 0.01});
    Audit audit = audit_surface(surface, NULL);
    assert_sound(&audit, truth.euler, 10);
    assert_int_equal(surface->has_graded_edges, truth.has_edges);
    assert_relative(audit.area, truth.area, truth.tolerance);
    double doubt = 0;
    for (size_t e = 0; e < shape->facets->element_count; e++) {
        Vec3 corners[3];
        surface_corners(shape->facets, e, corners);
        doubt += shape->doubts[e] * vec3_norm(triangle_normal(corners)) / 2;
    }
    assert_true(doubt < 3 * truth.tolerance * truth.area);
    if (truth.volume > 0)
        assert_near(audit.volume, truth.volume, doubt);
    surface_destroy(surface);
    shape_destroy(shape);
}

static void even_meshes_give_their_curved_bodies(void **state) {
    (void)state;
    assert_recovered(mesh_of_spec(SHAPE(SPHERE, .radius = 1), 0.3),
                     (Truth){4 * M_PI, 4 * M_PI / 3, 2, 2e-6, 80, false});
    assert_recovered(mesh_of_spec(SHAPE(SPHERE, .radius = 1), 0.05),
                     (Truth){4 * M_PI, 4 * M_PI / 3, 2, 2e-6, 80, false});
    assert_recovered(mesh_of_spec(TORUS(2, 0.8), 0.2),
                     (Truth){6.4 * M_PI * M_PI, 2.56 * M_PI * M_PI, 0, 5e-5, 600, false});
    assert_recovered(mesh_of_spec(SHAPE(CYLINDER, .radius = 1, .height = 2), 0.25),
                     (Truth){6 * M_PI, 2 * M_PI, 2, 1e-6, 80, true});
    assert_recovered(mesh_of_spec(SHAPE(BOX, .size = {1, 2, 3}), 0.5),
                     (Truth){22, 6, 2, 1e-6, 12, true});
}

static void sparse_exports_give_theirs(void **state) {
    (void)state;
    assert_recovered(regular_prism(48, 2), (Truth){6 * M_PI, 2 * M_PI, 2, 1e-6, 48, true});
    assert_recovered(regular_prism(40, 0), (Truth){M_PI, 0, 1, 1e-6, 16, true});
    assert_recovered(regular_prism(6, 1),
                     (Truth){6 + 3 * sqrt(3), 1.5 * sqrt(3), 2, 1e-6, 20, true});
    assert_recovered(lathed((const Vec3[]){{0, 0, 0}, {0.6, 0, 0}, {0, 0.8, 0}}, 3, 48),
                     (Truth){0.96 * M_PI, 0.096 * M_PI, 2, 1e-4, 96, true});
    assert_recovered(lathed((const Vec3[]){{1.2, 0, 0}, {0.6, 0.8, 0}}, 2, 32),
                     (Truth){1.8 * M_PI, 0, 0, 5e-6, 64, true});
    double hole[2 * MOST_POINTS];
    draw_circle(1, 0.4, 48, hole);
    CasimirShapeSpec plate = SHAPE(
        PRISM, .vertices = ((const double[]){-2, -0.6, 2, -0.6, 2, 0.6, -2, 0.6}),
        .vertex_count = 4, .height = 0.2, .holes = (&(CasimirPolygon){hole, 48}), .hole_count = 1);
    assert_recovered(mesh_of_spec(plate, 0),
                     (Truth){11.68 - 0.16 * M_PI, 0.96 - 0.032 * M_PI, 0, 1e-6, 100, true});
}

/* Its top and bottom are flat, and meet its side in arcs with no edge. */
static void flat_faces_stay_flat_beside_fillets(void **state) {
    (void)state;
    Vec3 profile[MOST_POINTS] = {{0, -0.7, 0}};
    for (int i = 0; i < 18; i++) {
        double angle = (i < 9 ? i : i - 1) * M_PI / 16;
        profile[1 + i] = (Vec3){0.8 + 0.2 * sin(angle), (i < 9 ? -0.5 : 0.5) - 0.2 * cos(angle), 0};
    }
    profile[19] = (Vec3){0, 0.7, 0};
    double area = 1.28 * M_PI + 2 * M_PI + 0.32 * M_PI * M_PI + 0.16 * M_PI;
    double volume = M_PI + 0.256 * M_PI + 0.032 * M_PI * M_PI + 0.032 * M_PI / 3;
    assert_recovered(lathed(profile, 20, 40), (Truth){area, volume, 2, 1e-4, 700, false});
}

/* A ball of radius 0.2 joins a cone of 30 degrees, whose flank has vertices only at its ends. */
static void a_cone_stays_straight_behind_its_rounded_tip(void **state) {
    (void)state;
    const double joint = 0.1 * sqrt(3), base = 0.4 * sqrt(3);
    double area = M_PI * (0.04 + 2 * (joint + base) * (base - joint) + base * base);
    double volume = M_PI * (0.005 / 3 + 0.3 * (joint * joint + joint * base + base * base));
    for (uint32_t steps = 8; steps <= 12; steps += 4) {
        Vec3 profile[MOST_POINTS];
        for (uint32_t i = 0; i <= steps; i++) {
            double angle = i * M_PI / 3 / steps;
            profile[i] = (Vec3){0.2 * sin(angle), 0.2 - 0.2 * cos(angle), 0};
        }
        profile[steps + 1] = (Vec3){base, 1, 0};
        profile[steps + 2] = (Vec3){0, 1, 0};
        assert_recovered(lathed(profile, steps + 3, 6 * steps),
                         (Truth){area, volume, 2, 2e-4, 200, true});
    }
}

static void rough_meshes_stay_sound(void **state) {
    (void)state;
    uint64_t seed = 7;
    const CasimirShapeSpec specs[] = {SHAPE(SPHERE, .radius = 1), SHAPE(DISK, .radius = 1),
                                      SHAPE(CYLINDER, .radius = 1, .height = 0.3)};
    for (int trial = 0; trial < 12; trial++) {
        Shape *source = shape_of(specs[trial % 3]);
        double size = 0.25 + 0.4 * random_unit(&seed), roughness = 0.3 * size * random_unit(&seed),
               reached;
        Surface *rough = uniform_of(source, size, &reached);
        for (size_t i = 0; i < 3 * rough->vertex_count; i++)
            ((double *)rough->vertices)[i] += roughness * random_centred(&seed) / 2;
        CasimirMesh *mesh = mesh_of_surface(rough);
        Audit before = audit_surface(rough, NULL);
        Shape *shape = shape_of(smoothed(mesh));
        Surface *surface = adapted_to(shape, (Wish){.finest = 0.7, .coarsest = 0.7, .layer = 0.05});
        Audit after = audit_surface(surface, NULL);
        assert_sound(&after, before.euler, 10);
        assert_relative(after.area, before.area, 0.1);
        surface_destroy(surface);
        surface_destroy(rough);
        shape_destroy(shape);
        shape_destroy(source);
        casimir_mesh_destroy(mesh);
    }
}

static CasimirResult *over_plane(CasimirShapeSpec shape, double height, double tolerance,
                                 const double *wavenumber) {
    Trial trial = trial_of(shape, PLANE, 0, tolerance);
    trial.bodies[0].position[2] = height;
    if (wavenumber)
        trial_use_wavenumbers(&trial, wavenumber, 1);
    return trial_run(&trial);
}

static bool warns_of(const CasimirResult *result, const char *words) {
    bool found = false;
    for (size_t i = 0; i < result->warning_count; i++)
        found |= strstr(result->warnings[i], words) != NULL;
    return found;
}

static void a_coarse_ball_is_warned_of_and_then_made_round(void **state) {
    (void)state;
    CasimirMesh *mesh = mesh_of_spec(SHAPE(SPHERE, .radius = 1), 0.35);
    CasimirResult *result = over_plane(smoothed(mesh), 1.2, 0.02, NULL);
    assert_true(result->points->converged && !result->warning_count);
    assert_near(result->points->energy, SPHERE_ENERGY, result->points->error);
    casimir_result_destroy(result);
    result = over_plane(faceted(mesh), 1.2, 0.1, NULL);
    assert_true(warns_of(result, "curved surface"));
    double said = strtod(strstr(result->warnings[0], "roughly ") + strlen("roughly "), NULL) / 100;
    assert_relative(said, 1 - result->points->energy / SPHERE_ENERGY, 0.3);
    casimir_result_destroy(result);
    casimir_mesh_destroy(mesh);
}

/* Xi falls as exp(-2 k gap), and the facets lie behind the sphere. */
static void the_warning_about_facets_allows_for_a_listed_wavenumber(void **state) {
    (void)state;
    const double k = 8;
    CasimirMesh *mesh = mesh_of_spec(SHAPE(SPHERE, .radius = 1), 0.35);
    CasimirResult *flat = over_plane(faceted(mesh), 2, 0.02, &k),
                  *round = over_plane(SHAPE(SPHERE, .radius = 1), 2, 0.02, &k);
    double said = strtod(strstr(flat->warnings[0], "roughly ") + strlen("roughly "), NULL) / 100;
    assert_relative(said, 1 - flat->points->nodes->value / round->points->nodes->value, 0.3);
    casimir_result_destroy(flat);
    casimir_result_destroy(round);
    casimir_mesh_destroy(mesh);
}

static void fine_facets_are_computed_as_their_twin(void **state) {
    (void)state;
    CasimirMesh *mesh = regular_prism(64, 1);
    CasimirResult *twin = over_plane(faceted(mesh), 2, 0.01, &WAVENUMBER),
                  *round = over_plane(smoothed(mesh), 2, 0.01, &WAVENUMBER);
    assert_true(twin->points->converged);
    assert_int_equal(twin->points->unknowns, round->points->unknowns);
    assert_relative(twin->points->nodes->value, round->points->nodes->value, 1e-4);
    /* The polygon has less area than the circle by the share (2 pi / 64)^2 / 6. */
    assert_true(twin->points->sources.mesh - round->points->sources.mesh >
                1.6e-3 * fabs(round->points->nodes->value));
    casimir_result_destroy(twin);
    casimir_result_destroy(round);
    casimir_mesh_destroy(mesh);
}

static void a_doubtful_surface_does_not_converge(void **state) {
    (void)state;
    CasimirMesh *mesh = mesh_of_spec(TORUS(1, 0.5), 0.24);
    CasimirResult *result = over_plane(smoothed(mesh), 2, 1e-6, &WAVENUMBER),
                  *exact = over_plane(TORUS(1, 0.5), 2, 2e-4, &WAVENUMBER);
    assert_true(!result->points->converged && warns_of(result, "do not fix its smooth surface"));
    assert_near(result->points->nodes->value, exact->points->nodes->value, result->points->error);
    casimir_result_destroy(exact);
    casimir_result_destroy(result);
    casimir_mesh_destroy(mesh);
}

static void polyhedra_are_not_taken_for_facets(void **state) {
    (void)state;
    const size_t sides[] = {4, 6, 11, 12, 40};
    for (size_t i = 0; i < COUNT(sides); i++) {
        CasimirMesh *mesh = regular_prism(sides[i], 1);
        Shape *shape = shape_of(faceted(mesh));
        assert_int_equal(shape->facet_depths != NULL, sides[i] >= 12);
        shape_destroy(shape);
        casimir_mesh_destroy(mesh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(even_meshes_give_their_curved_bodies),
        cmocka_unit_test(sparse_exports_give_theirs),
        cmocka_unit_test(flat_faces_stay_flat_beside_fillets),
        cmocka_unit_test(a_cone_stays_straight_behind_its_rounded_tip),
        cmocka_unit_test(rough_meshes_stay_sound),
        cmocka_unit_test(a_coarse_ball_is_warned_of_and_then_made_round),
        cmocka_unit_test(the_warning_about_facets_allows_for_a_listed_wavenumber),
        cmocka_unit_test(fine_facets_are_computed_as_their_twin),
        cmocka_unit_test(a_doubtful_surface_does_not_converge),
        cmocka_unit_test(polyhedra_are_not_taken_for_facets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
