/* Uniform and adapted meshes of the primitives, against their exact measures. */
#include "support/check.h"
#include "support/specimens.h"

static Specimen scaled(Specimen specimen, double factor, double corners[16]) {
    CasimirShapeSpec *spec = &specimen.spec;
    spec->radius *= factor;
    spec->height *= factor;
    spec->major_radius *= factor;
    spec->minor_radius *= factor;
    for (int i = 0; i < 3; i++) {
        spec->size[i] *= factor;
        spec->semi_axes[i] *= factor;
    }
    for (size_t i = 0; i < 2 * spec->vertex_count; i++)
        corners[i] = spec->vertices[i] * factor;
    spec->vertices = corners;
    return specimen;
}

/* A narrow gap, at a place that is no vertex of the coarsest mesh. */
static Wish narrow_wish(const Shape *shape, double layer) {
    double r = shape->radius;
    Wish wish = {.finest = r, .coarsest = r, .layer = INFINITY};
    Surface *coarse = adapted_to(shape, wish);
    wish = (Wish){surface_point(coarse, 0, 0.23, shape->dimension == 3 ? 0.31 : 0), r / 200, r,
                  layer * r};
    surface_destroy(coarse);
    return wish;
}

static void uniform_meshes_have_the_papers_counts(void **state) {
    (void)state;
    const struct {
        CasimirShapeSpec spec;
        double size;
        size_t least, most;
    } cases[] = {{{CASIMIR_SPHERE, .radius = 1}, 0.1, 1550, 1650},
                 {{CASIMIR_SPHERE, .radius = 1}, 0.05, 6150, 6450},
                 {{CASIMIR_BOX, .size = {1, 1, 1}}, 0.1, 710, 750},
                 {{CASIMIR_BOX, .size = {1, 1, 1}}, 0.05, 2750, 2950}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        double reached;
        Shape *shape = shape_of(cases[i].spec);
        Surface *surface = uniform_of(shape, cases[i].size, &reached);
        assert_in_range(surface->vertex_count, cases[i].least, cases[i].most);
        assert_relative(reached, cases[i].size, 0.06);
        assert_true(audit_surface(surface, NULL).least_angle > 38);
        surface_destroy(surface);
        shape_destroy(shape);
    }
}

/* Polyhedra are exact. On the others the Richardson step removes most of the volume's error. */
static void uniform_meshes_converge_with_the_size_reached(void **state) {
    (void)state;
    for (int i = 0; i < SPECIMEN_COUNT; i++) {
        Specimen specimen = specimen_at(i);
        Shape *shape = shape_of(specimen.spec);
        double size = shape->facets ? 0.12 : sqrt(specimen.area) / 30, h[2], errors[2];
        for (int level = 0; level < 2; level++) {
            Surface *surface = uniform_of(shape, size / (1 + level), &h[level]);
            Audit audit = audit_surface(surface, NULL);
            assert_sound(&audit, specimen.euler, 1);
            assert_null(surface->charts);
            assert_true(h[level] < 1.1 * size / (1 + level));
            errors[level] = specimen.volume > 0 ? audit.volume / specimen.volume - 1
                                                : audit.area / specimen.area - 1;
            surface_destroy(surface);
        }
        if (shape->facets) {
            assert_near(errors[1], 0, 1e-11);
        } else {
            double limit =
                (h[0] * h[0] * errors[1] - h[1] * h[1] * errors[0]) / (h[0] * h[0] - h[1] * h[1]);
            assert_true(errors[0] < errors[1] && errors[1] < 0);
            assert_near(limit, 0, -0.3 * errors[1]);
        }
        shape_destroy(shape);
    }
}

static void adapted_meshes_are_the_true_surface_and_meet_the_demand(void **state) {
    (void)state;
    for (int i = 0; i < SPECIMEN_COUNT; i++) {
        Specimen specimen = specimen_at(i);
        Shape *shape = shape_of(specimen.spec);
        const double layers[] = {INFINITY, 0.03, 1e-4};
        for (int level = 0; level < 3; level++) {
            Wish wish = narrow_wish(shape, layers[level]);
            MeshDemand demand = demand_of(&wish);
            Surface *surface = adapted_to(shape, wish);
            Audit audit = audit_surface(surface, &demand);
            assert_sound(&audit, specimen.euler, 1);
            assert_relative(audit.area, specimen.area, shape->facets ? 1e-11 : 3e-6);
            assert_near(audit.volume, specimen.volume,
                        (shape->facets ? 1e-11 : 3e-6) * specimen.volume);
            assert_true(audit.excess < 2);
            assert_true(audit.turning < 1.15);
            assert_true(audit.greatest_angle < (level ? 167 : 160));
            surface_destroy(surface);
        }
        shape_destroy(shape);
    }
}

static void adapted_meshes_are_small(void **state) {
    (void)state;
    const struct {
        CasimirShapeSpec spec;
        size_t most[3];
    } cases[] = {
        {{CASIMIR_SPHERE, .radius = 1}, {48, 48, 48}},
        {{CASIMIR_ELLIPSOID, .semi_axes = {1, 1, 0.01}}, {250, 250, 250}},
        {{CASIMIR_BOX, .size = {1, 1, 1}}, {48, 200, 450}},
        {{CASIMIR_BOX, .size = {1, 1, 1e-4}}, {48, 100, 200}},
        {{CASIMIR_BOX, .size = {1, 1e-3, 1e-3}}, {48, 100, 200}},
        {{CASIMIR_CYLINDER, .radius = 1, .height = 2}, {80, 180, 220}},
        {{CASIMIR_MENGER, .size = {1}, .level = 1}, {150, 500, 1000}},
        {{CASIMIR_ICE_CRYSTAL, .size = {1}, .branches = 2}, {70, 250, 450}},
    };
    const double layers[] = {INFINITY, 0.07, 0.01};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Shape *shape = shape_of(cases[i].spec);
        double r = shape->radius;
        for (int level = 0; level < 3; level++) {
            Surface *surface =
                adapted_to(shape, (Wish){.finest = r, .coarsest = r, .layer = layers[level] * r});
            assert_in_range(surface->element_count, 1, cases[i].most[level]);
            surface_destroy(surface);
        }
        shape_destroy(shape);
    }
}

/* The distance from the sharp edges of the cube, the cylinder, the disk and the square below. */
static double height_above_edge(CasimirShapeType type, Vec3 p) {
    double x = 1 - fabs(p.x), y = 1 - fabs(p.y), z = 1 - fabs(p.z), radial = 1 - hypot(p.x, p.y);
    if (type == CASIMIR_BOX)
        return x + y + z - fmax(x, fmax(y, z));
    return type == CASIMIR_CYLINDER ? radial + z : type == CASIMIR_DISK ? radial : x + y;
}

static void the_first_layer_is_as_thick_as_wanted(void **state) {
    (void)state;
    const double square[] = {-1, -1, 1, -1, 1, 1, -1, 1};
    const CasimirShapeSpec specs[] = {{CASIMIR_BOX, .size = {2, 2, 2}},
                                      {CASIMIR_CYLINDER, .radius = 1, .height = 2},
                                      {CASIMIR_DISK, .radius = 1},
                                      {CASIMIR_POLYGON, .vertices = square, .vertex_count = 4}};
    for (size_t i = 0; i < COUNT(specs); i++) {
        Shape *shape = shape_of(specs[i]);
        for (int step = 0; step < 9; step++) {
            double layer = 0.1 * pow(0.27, step), thickest = 0, thinnest = INFINITY;
            Surface *surface =
                adapted_to(shape, (Wish){.finest = 1.7, .coarsest = 1.7, .layer = layer});
            for (size_t e = 0; e < surface->element_count; e++) {
                Vec3 corners[3];
                surface_corners(surface, e, corners);
                double low = INFINITY, high = 0;
                for (int c = 0; c < 3; c++) {
                    low = fmin(low, height_above_edge(specs[i].type, corners[c]));
                    high = fmax(high, height_above_edge(specs[i].type, corners[c]));
                }
                thickest = low < 1e-12 ? fmax(thickest, high) : thickest;
                thinnest = fmin(thinnest, high);
            }
            assert_relative(thickest, layer, 1e-6);
            assert_relative(thinnest, layer, 1e-6);
            assert_true(surface->has_graded_edges);
            assert_false(surface->has_plain_creases);
            surface_destroy(surface);
        }
        shape_destroy(shape);
    }
}

static void the_unit_of_length_changes_nothing(void **state) {
    (void)state;
    const double factors[] = {1, 1, 1e-12, 3.7e-7, 1e12};
    for (int i = 0; i < SPECIMEN_COUNT; i++) {
        Specimen specimen = specimen_at(i);
        Surface *first = NULL;
        for (size_t f = 0; f < COUNT(factors); f++) {
            double corners[16];
            Shape *shape = shape_of(scaled(specimen, factors[f], corners).spec);
            Surface *surface = adapted_to(shape, narrow_wish(shape, 0.013));
            first = first ? first : surface;
            assert_int_equal(surface->element_count, first->element_count);
            assert_memory_equal(surface->elements, first->elements,
                                first->element_count * sizeof *first->elements);
            for (size_t v = 0; v < first->vertex_count; v++)
                assert_near(vec3_distance(vec3_scale(surface->vertices[v], 1 / factors[f]),
                                          first->vertices[v]),
                            0, factors[f] == 1 ? 0 : 1e-9);
            if (surface != first)
                surface_destroy(surface);
            shape_destroy(shape);
        }
        surface_destroy(first);
    }
}

static void limits_are_kept(void **state) {
    (void)state;
    for (int i = 0; i < SPECIMEN_COUNT; i++) {
        Shape *shape = shape_of(specimen_at(i).spec);
        Wish wish = narrow_wish(shape, 0.01);
        MeshDemand demand = demand_of(&wish);
        Surface *surface = adapted_to(shape, wish);
        size_t count = surface->element_count;
        surface_destroy(surface);
        CasimirError error;
        double reached;
        assert_int_equal(mesh_adapted(shape, &demand, count - 1, &surface, &error),
                         CASIMIR_TOO_LARGE);
        assert_null(surface);
        wish.coarsest = 1e-200;
        assert_int_equal(mesh_adapted(shape, &demand, 3000, &surface, &error), CASIMIR_TOO_LARGE);
        assert_int_equal(mesh_uniform(shape, 1e-200, 3000, &surface, &reached, &error),
                         CASIMIR_TOO_LARGE);
        assert_null(surface);
        surface = uniform_of(shape, 1e200, &reached);
        assert_true(audit_surface(surface, NULL).area > 0);
        surface_destroy(surface);
        shape_destroy(shape);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uniform_meshes_have_the_papers_counts),
        cmocka_unit_test(uniform_meshes_converge_with_the_size_reached),
        cmocka_unit_test(adapted_meshes_are_the_true_surface_and_meet_the_demand),
        cmocka_unit_test(adapted_meshes_are_small),
        cmocka_unit_test(the_first_layer_is_as_thick_as_wanted),
        cmocka_unit_test(the_unit_of_length_changes_nothing),
        cmocka_unit_test(limits_are_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
