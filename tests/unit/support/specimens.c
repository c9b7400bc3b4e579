#include "support/specimens.h"

#include "base/numbers.h"
#include "support/check.h"
#include "support/mesh_files.h"

static Specimen box(const char *name, double x, double y, double z) {
    return (Specimen){
        name, {CASIMIR_BOX, .size = {x, y, z}}, 2 * (x * y + y * z + z * x), x * y * z, 2};
}

static Specimen cylinder(const char *name, double r, double h) {
    return (Specimen){name,
                      {CASIMIR_CYLINDER, .radius = r, .height = h},
                      2 * M_PI * r * (r + h),
                      M_PI * r * r * h,
                      2};
}

static Specimen torus(const char *name, double major, double minor) {
    double area = 4 * M_PI * M_PI * major * minor;
    return (Specimen){name,
                      {CASIMIR_TORUS, .major_radius = major, .minor_radius = minor},
                      area,
                      area * minor / 2,
                      0};
}

/* The area of an ellipsoid, as the integral of |(bc x, ca y, ab z)| over the unit sphere. */
static Specimen ellipsoid(const char *name, double a, double b, double c) {
    const int steps = 600;
    double area = 0, step = M_PI / 2 / steps;
    for (int i = 0; i < steps; i++) {
        double across = sin((i + 0.5) * step), z = cos((i + 0.5) * step);
        for (int j = 0; j < steps; j++)
            area += 8 * step * step * across *
                    vec3_norm((Vec3){b * c * across * cos((j + 0.5) * step),
                                     c * a * across * sin((j + 0.5) * step), a * b * z});
    }
    return (Specimen){
        name, {CASIMIR_ELLIPSOID, .semi_axes = {a, b, c}}, area, 4 * M_PI * a * b * c / 3, 2};
}

static Specimen sponge(const char *name, int level, long genus) {
    return (Specimen){name,
                      {CASIMIR_MENGER, .size = {1}, .level = level},
                      2 * pow(20.0 / 9, level) + 4 * pow(8.0 / 9, level),
                      pow(20.0 / 27, level),
                      2 - 2 * genus};
}

/* A taper is a prismatoid, whose middle section is half the sum of its square and its hexagon. */
static Specimen crystal(const char *name, int branches) {
    const double hub = 0.01, r = 0.15, start = 0.2444, rise = start - hub, apothem = r * sqrt(0.75);
    double hexagon = 3 * r * apothem, square = 4 * hub * hub;
    double middle = (hexagon + square + 4 * hub * (r + apothem)) / 4;
    double taper = 2 * hub * hypot(rise, r - hub) + (r + 2 * hub) * hypot(rise, apothem - hub) +
                   2 * r * hypot(rise, apothem - hub * (sqrt(0.75) + 0.5));
    return (Specimen){name,
                      {CASIMIR_ICE_CRYSTAL, .size = {1}, .branches = branches},
                      (6 - branches) * square + branches * (taper + hexagon + 6 * r * (1 - start)),
                      2 * hub * square + branches * (rise * (square + 4 * middle + hexagon) / 6 +
                                                     hexagon * (1 - start)),
                      2};
}

static Specimen planar(int index) {
    /* Clockwise, and closed by a repeat. */
    static const double ELL[] = {0, 0, 0, 2, 1, 2, 1, 1, 2, 1, 2, 0, 0, 0};
    static const double WEDGE[] = {0, 0, 4, 0, 0, 3};
    const Specimen all[] = {
        {"circle", {CASIMIR_CIRCLE, .radius = 2}, 4 * M_PI, 4 * M_PI, 0},
        /* 4 E(m = 0.99) */
        {"ellipse", {CASIMIR_ELLIPSE, .semi_axes = {0.1, 1}}, 4.063974180100896, 0.1 * M_PI, 0},
        {"ell", {CASIMIR_POLYGON, .vertices = ELL, .vertex_count = 7}, 8, 3, 0},
        {"wedge", {CASIMIR_POLYGON, .vertices = WEDGE, .vertex_count = 3}, 12, 6, 0}};
    return all[index];
}

Specimen specimen_at(int index) {
    static const double AXES[][3] = {{1, 0.5, 0.5}, {0.1, 1, 0.1}, {1, 1, 0.05}, {0.3, 0.1, 1}};
    static const char *const NAMES[] = {"egg", "needle", "lens", "blade"};
    if (index < 4)
        return ellipsoid(NAMES[index], AXES[index][0], AXES[index][1], AXES[index][2]);
    if (index < 8)
        return planar(index - 4);
    const Specimen all[SPECIMEN_COUNT - 8] = {
        {"sphere", {CASIMIR_SPHERE, .radius = 1}, 4 * M_PI, 4 * M_PI / 3, 2},
        {"rectangle", {CASIMIR_RECTANGLE, .size = {2, 1}}, 2, 0, 1},
        {"disk", {CASIMIR_DISK, .radius = 1}, M_PI, 0, 1},
        box("cube", 1, 1, 1),
        box("plate", 1, 0.7, 0.001),
        box("rod", 0.01, 1, 0.01),
        cylinder("can", 1, 2),
        cylinder("coin", 1, 0.01),
        cylinder("wire", 0.02, 1),
        torus("torus", 2, 0.5),
        torus("bagel", 1, 0.8),
        sponge("sponge 1", 1, 5),
        sponge("sponge 2", 2, 81),
        crystal("crystal 2", 2),
        crystal("crystal 5", 5)};
    return all[index - 8];
}

static double size_wished(const void *context, Vec3 point) {
    const Wish *wish = context;
    return min(wish->coarsest, wish->finest + 2 * vec3_distance(point, wish->focus));
}

static double layer_wished(const void *context, Vec3 point, double exponent) {
    (void)point;
    assert_true(exponent >= 0.5 && exponent < 1);
    return ((const Wish *)context)->layer;
}

MeshDemand demand_of(const Wish *wish) {
    return (MeshDemand){
        .context = wish, .size = size_wished, .layer = layer_wished, .layer_ratio = 0.12};
}

Shape *shape_of(CasimirShapeSpec spec) {
    Shape *shape;
    CasimirError error;
    assert_ok(shape_create(&spec, &shape, &error), &error);
    return shape;
}

CasimirMesh *mesh_of_surface(const Surface *surface) {
    return mesh_of_arrays(surface_arrays(surface));
}

Surface *uniform_of(const Shape *shape, double size, double *reached) {
    Surface *surface;
    CasimirError error;
    assert_ok(mesh_uniform(shape, size, 100000, &surface, reached, &error), &error);
    return surface;
}

Surface *adapted_to(const Shape *shape, Wish wish) {
    MeshDemand demand = demand_of(&wish);
    Surface *surface;
    CasimirError error;
    assert_ok(mesh_adapted(shape, &demand, 100000, &surface, &error), &error);
    return surface;
}

void assert_sound(const Audit *audit, long euler, double size) {
    assert_int_equal(audit->euler, euler);
    assert_int_equal(audit->branching_edges, 0);
    assert_int_equal(audit->folded, 0);
    assert_near(audit->crack, 0, 1e-12 * size);
}
