/* Least distances between true surfaces, against closed forms and brute force. */
#include "base/numbers.h"
#include "base/random.h"
#include "geometry/placement.h"
#include "geometry/scene.h"
#include "support/check.h"
#include "support/draw.h"
#include "support/staging.h"

static const double EXACT = 1e-10;
enum { ROUNDS = 30 };

static Vec3 any_vector(uint64_t *seed, int dimension) {
    Vec3 v;
    v.x = random_centred(seed);
    v.y = random_centred(seed);
    v.z = dimension == 3 ? random_centred(seed) : 0;
    return v;
}

static CasimirBody any_way(uint64_t *seed, const char *name, CasimirShapeSpec shape, Vec3 at) {
    Vec3 axis = shape.type >= CASIMIR_CIRCLE ? (Vec3){0, 0, 1} : any_vector(seed, 3);
    return body_turned(body_at(name, shape, at.x, at.y, at.z), axis.x, axis.y, axis.z,
                       360 * random_unit(seed));
}

static Vec3 turned(const CasimirBody *body, double sense, Vec3 v) {
    Vec3 axis = vec3_unit(vec3_load(body->rotation.axis));
    double angle = sense * body->rotation.degrees * M_PI / 180;
    return vec3_step(vec3_step(vec3_scale(v, cos(angle)), sin(angle), vec3_cross(axis, v)),
                     (1 - cos(angle)) * vec3_dot(axis, v), axis);
}

static Vec3 to_world(const CasimirBody *body, Vec3 own) {
    return vec3_add(turned(body, 1, own), vec3_load(body->position));
}

static CasimirShapeSpec any_shape(uint64_t *seed, CasimirShapeType type, double scale) {
    CasimirShapeSpec shape = {.type = type, .level = 1};
    shape.radius = shape.major_radius = scale * draw_log_uniform(seed, 0.2, 1);
    shape.minor_radius = shape.radius * draw_log_uniform(seed, 0.01, 0.9);
    shape.height = scale * draw_log_uniform(seed, 0.05, 1);
    for (int i = 0; i < 3; i++)
        shape.semi_axes[i] = shape.size[i] = scale * draw_log_uniform(seed, 0.05, 1);
    if (type == CASIMIR_MENGER)
        shape.size[1] = shape.size[2] = shape.size[0];
    if (type == CASIMIR_DISK || type == CASIMIR_RECTANGLE || type == CASIMIR_ELLIPSE)
        shape.height = shape.size[2] = shape.semi_axes[2] = 0;
    return shape;
}

/* The point of a shape that lies furthest along a unit vector. */
static Vec3 furthest(const CasimirShapeSpec *shape, Vec3 n) {
    const double *a = shape->semi_axes, *size = shape->size;
    Vec3 ring = vec3_scale((Vec3){n.x, n.y, 0}, shape->radius / hypot(n.x, n.y));
    switch (shape->type) {
    case CASIMIR_SPHERE:
    case CASIMIR_CIRCLE:
        return vec3_scale(n, shape->radius);
    case CASIMIR_ELLIPSOID:
    case CASIMIR_ELLIPSE:
        n = vec3_unit((Vec3){a[0] * n.x, a[1] * n.y, a[2] * n.z});
        return (Vec3){a[0] * n.x, a[1] * n.y, a[2] * n.z};
    case CASIMIR_CYLINDER:
    case CASIMIR_DISK:
        return (Vec3){ring.x, ring.y, copysign(shape->height / 2, n.z)};
    case CASIMIR_TORUS:
        return vec3_step(ring, shape->minor_radius, n);
    case CASIMIR_MESH: /* the parabolic sheet with both bends 1, for n near +z */
        return vec3_scale((Vec3){n.x / n.z, n.y / n.z, (1 - 1 / (n.z * n.z)) / 2}, shape->scale);
    case CASIMIR_PLANE:
        return (Vec3){0, 0, 0};
    default:
        return (Vec3){copysign(size[0] / 2, n.x), copysign(size[1] / 2, n.y),
                      copysign(size[2] / 2, n.z)};
    }
}

/* With b's furthest point against n set just `gap` beyond a's along n, a slab of that width parts
 * the bodies, and two of their points span it. */
static void check_across_slab(CasimirBody a, CasimirBody b, Vec3 n, double gap) {
    Vec3 from = to_world(&a, furthest(&a.shape, turned(&a, -1, n)));
    Vec3 to = turned(&b, 1, furthest(&b.shape, turned(&b, -1, vec3_scale(n, -1))));
    Vec3 at = vec3_sub(vec3_step(from, gap, n), to);
    b.position[0] = at.x;
    b.position[1] = at.y;
    b.position[2] = at.z;
    assert_relative(gap_between(a, b), gap, EXACT);
}

static void check_types(uint64_t *seed, CasimirShapeType first, CasimirShapeType second) {
    int dimension = first >= CASIMIR_CIRCLE ? 2 : 3;
    double scale = draw_log_uniform(seed, 1e-12, 1e12);
    double gap = scale * draw_log_uniform(seed, 1e-4, random_unit(seed) < 0.5 ? 1e-3 : 1e5);
    CasimirShapeSpec shapes[2];
    shapes[0] = any_shape(seed, first, scale);
    shapes[1] = any_shape(seed, second, scale);
    CasimirBody a = any_way(seed, "a", shapes[0], vec3_scale(any_vector(seed, dimension), scale));
    CasimirBody b = any_way(seed, "b", shapes[1], (Vec3){0, 0, 0});
    Vec3 n = vec3_unit(any_vector(seed, dimension));
    if (first == CASIMIR_PLANE || second == CASIMIR_PLANE)
        n = turned(first == CASIMIR_PLANE ? &a : &b, 1, (Vec3){0, 0, copysign(1, n.z)});
    check_across_slab(a, b, n, gap);
}

static void all_pairs_of_shapes_at_all_scales(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        for (CasimirShapeType a = CASIMIR_SPHERE; a <= CASIMIR_PLANE; a++)
            for (CasimirShapeType b = CASIMIR_SPHERE; b <= CASIMIR_PLANE; b++)
                if (a != CASIMIR_ICE_CRYSTAL && b != CASIMIR_ICE_CRYSTAL &&
                    (a != CASIMIR_PLANE || b != CASIMIR_PLANE))
                    check_types(&seed, a, b);
        for (int i = 0; i < 4; i++)
            check_types(&seed, CASIMIR_CIRCLE + i % 2, CASIMIR_CIRCLE + i / 2);
    }
}

/* Here the nearest points form lines, circles or areas. */
static void ties_are_exact(void **state) {
    (void)state;
    CasimirShapeSpec rod = SHAPE(CYLINDER, .radius = 1, .height = 3), ring = TORUS(2, 0.5);
    CasimirShapeSpec cube = SHAPE(BOX, .size = {2, 2, 2}), disk = SHAPE(DISK, .radius = 1);
    for (int digits = -4; digits <= 0; digits++) {
        double g = pow(10, digits), bore = 1.5 - g;
        const struct {
            CasimirShapeSpec a, b;
            Vec3 at;
        } cases[] = {
            {rod, rod, {0.6 * (2 + g), 0.8 * (2 + g), 0.4}},
            {rod, rod, {0.3, 0.2, 3 + g}},
            {cube, rod, {2 + g, 0.1, 0.2}},
            {cube, disk, {0.7, 0.1, 1 + g}},
            {disk, disk, {0.6 * (2 + g), 0.8 * (2 + g), 0}},
            {cube, cube, {0.5, 2 + g, 0.3}},
            {ring, ring, {0, 0, 1 + g}},
            {ring, TORUS(3 + g, 0.5), {0, 0, 0}},
            {ring, SHAPE(SPHERE, .radius = bore), {0, 0, 0}},
            {ring, SHAPE(SPHERE, .radius = bore - 1e-7), {6e-8, 8e-8, 0}},
            {ring, SHAPE(ELLIPSOID, .semi_axes = {bore, bore, 4}), {0, 0, 0}},
            {ring, SHAPE(CYLINDER, .radius = bore, .height = 3), {0, 0, 0.3}},
            {ring, SHAPE(DISK, .radius = 3), {0.1, 0, 0.5 + g}},
            {PLANE, ring, {0.1, 0, -0.5 - g}},
        };
        for (size_t i = 0; i < COUNT(cases); i++)
            for (int degrees = 0; degrees < 200; degrees += 37) {
                CasimirBody a = body_turned(body_at("a", cases[i].a, 0, 0, 0), 1, 2, 3, degrees);
                Vec3 at = to_world(&a, cases[i].at);
                CasimirBody b = body_at("b", cases[i].b, at.x, at.y, at.z);
                b.rotation = a.rotation;
                assert_relative(gap_between(a, b), g, EXACT);
            }
    }
    CasimirBody link = body_turned(body_at("b", ring, 2, 0, 0), 1, 0, 0, 90);
    assert_relative(gap_between(body_at("a", ring, 0, 0, 0), link), 1, EXACT);
}

/* From a point outside a torus, a cylinder or a box. */
static double from_point(const CasimirShapeSpec *shape, Vec3 p) {
    double out = hypot(p.x, p.y) - shape->radius;
    if (shape->type == CASIMIR_TORUS)
        return hypot(out, p.z) - shape->minor_radius;
    if (shape->type == CASIMIR_CYLINDER)
        return hypot(max(out, 0), max(fabs(p.z) - shape->height / 2, 0));
    return vec3_norm((Vec3){max(fabs(p.x) - shape->size[0] / 2, 0),
                            max(fabs(p.y) - shape->size[1] / 2, 0),
                            max(fabs(p.z) - shape->size[2] / 2, 0)});
}

/* From the unit circle in z = 0: many samples, then as many about the best of them, twice. */
static double from_unit_circle(const CasimirBody *body) {
    double least = INFINITY, best = 0, step = M_PI / 2000;
    for (int pass = 0; pass < 3; pass++) {
        double centre = best;
        for (int i = -2000; i <= 2000; i++) {
            Vec3 point = {cos(centre + i * step), sin(centre + i * step), 0};
            double distance = from_point(
                &body->shape, turned(body, -1, vec3_sub(point, vec3_load(body->position))));
            best = distance < least ? centre + i * step : best;
            least = min(least, distance);
        }
        step /= 1000;
    }
    return least;
}

static void bodies_through_a_ring_match_brute_force(void **state) {
    (void)state;
    static const CasimirShapeType TYPES[] = {CASIMIR_TORUS, CASIMIR_CYLINDER, CASIMIR_BOX};
    uint64_t seed = 2;
    for (int i = 0; i < 3 * ROUNDS; i++) {
        CasimirShapeSpec shape = any_shape(&seed, TYPES[i % 3], 1.5);
        CasimirBody body = any_way(&seed, "b", shape, vec3_scale(any_vector(&seed, 3), 0.4));
        double room = min(from_unit_circle(&body), 10), tube = min(0.9 * room, 0.9);
        if (room > 0.01)
            assert_relative(gap_between(body_at("a", TORUS(1, tube), 0, 0, 0), body), room - tube,
                            EXACT);
    }
    /* A thin plate across the hole has two nearest edges, a small angle apart. */
    for (int i = 0; i < ROUNDS; i++) {
        CasimirBody plate = body_at(
            "b", SHAPE(BOX, .size = {1.2, draw_log_uniform(&seed, 0.005, 0.05), 1}), 0.1, 0, 0);
        plate.position[1] = 1e-3 * random_centred(&seed);
        double corner = hypot(0.7, fabs(plate.position[1]) + plate.shape.size[1] / 2);
        CasimirBody ring = body_turned(body_at("a", TORUS(1, 0.29), 0, 0, 0), 0, 0, 1, 7.3 * i);
        assert_relative(gap_between(ring, plate), 0.71 - corner, EXACT);
    }
}

static double point_to_segment(Vec3 p, Vec3 a, Vec3 b) {
    Vec3 side = vec3_sub(b, a);
    return vec3_distance(
        p, vec3_lerp(a, b, clamp(vec3_dot(vec3_sub(p, a), side) / vec3_dot(side, side), 0, 1)));
}

static double point_to_triangle(Vec3 p, const Vec3 t[3]) {
    Vec3 normal = vec3_unit(vec3_cross(vec3_sub(t[1], t[0]), vec3_sub(t[2], t[0])));
    double least = INFINITY;
    bool is_over = true;
    for (int i = 0; i < 3; i++) {
        least = min(least, point_to_segment(p, t[i], t[(i + 1) % 3]));
        is_over &=
            vec3_dot(vec3_cross(vec3_sub(t[(i + 1) % 3], t[i]), vec3_sub(p, t[i])), normal) > 0;
    }
    return is_over ? fabs(vec3_dot(vec3_sub(p, t[0]), normal)) : least;
}

/* From the corners of s to t, and from the places on s's edges nearest to the lines of t's. */
static double triangle_to_triangle(const Vec3 s[3], const Vec3 t[3]) {
    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        least = min(least, point_to_triangle(s[i], t));
        for (int j = 0; j < 3; j++) {
            Vec3 u = vec3_sub(s[(i + 1) % 3], s[i]), v = vec3_sub(t[(j + 1) % 3], t[j]);
            Vec3 across = vec3_cross(v, vec3_cross(u, v));
            double share =
                clamp(vec3_dot(vec3_sub(t[j], s[i]), across) / vec3_dot(u, across), 0, 1);
            least = min(least, point_to_segment(vec3_step(s[i], share, u), t[j], t[(j + 1) % 3]));
        }
    }
    return least;
}

static double span_of(const Vec3 t[3]) {
    return max(vec3_distance(t[0], t[1]), vec3_distance(t[0], t[2]));
}

static void placed_triangle(const CasimirScene *scene, size_t body, size_t index, Vec3 corners[3]) {
    surface_corners(scene_shape(scene, body)->facets, index, corners);
    for (int c = 0; c < 3; c++)
        corners[c] =
            placement_to_world(&casimir_scene_point(scene, 0)->placements[body], corners[c]);
}

static void interlocking_polyhedra_match_brute_force(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int i = 0; i < 6; i++) {
        CasimirBody bodies[2];
        bodies[0] =
            any_way(&seed, "a", SHAPE(ICE_CRYSTAL, .branches = 6, .size = {1}), (Vec3){0, 0, 0});
        bodies[1] =
            any_way(&seed, "b", i % 2 ? bodies[0].shape : any_shape(&seed, CASIMIR_MENGER, 1),
                    (Vec3){0, 0, 0});
        double gap = draw_log_uniform(&seed, 1e-4, 1), least = INFINITY;
        CasimirSweep sweep = {CASIMIR_SWEEP_GAP, 1, &gap, .body = 1, .direction = {1, 2, 3}};
        CasimirScene *scene = staged(stage(bodies, 2, &sweep));
        for (size_t a = 0; a < scene_shape(scene, 0)->facets->element_count; a++)
            for (size_t b = 0; b < scene_shape(scene, 1)->facets->element_count; b++) {
                Vec3 s[3], t[3];
                placed_triangle(scene, 0, a, s);
                placed_triangle(scene, 1, b, t);
                if (vec3_distance(s[0], t[0]) - span_of(s) - span_of(t) > 1.01 * gap)
                    continue;
                least = min(least, min(triangle_to_triangle(s, t), triangle_to_triangle(t, s)));
            }
        assert_relative(least, gap, EXACT);
        casimir_scene_destroy(scene);
    }
}

static void second_order_triangles_are_curved(void **state) {
    (void)state;
    uint64_t seed = 4;
    CasimirMesh *dome = parabolic_sheet(1, 1, 3), *ridge = parabolic_sheet(1, 0, 3);
    for (int i = 0; i < ROUNDS; i++) {
        double scale = draw_log_uniform(&seed, 1e-12, 1e12);
        CasimirShapeSpec sheet = SHAPE(MESH, .mesh = dome, .scale = scale);
        CasimirBody a = body_turned(body_at("a", sheet, 0, 0, 0), 0, 0, 1, i);
        CasimirBody b = body_turned(body_at("b", sheet, 0, 0, 0), cos(i), sin(i), 0, 170);
        if (i % 2)
            b = any_way(&seed, "b", any_shape(&seed, i / 2 % 5, scale), (Vec3){0, 0, 0});
        Vec3 n = vec3_unit(vec3_step((Vec3){0, 0, 1}, 0.2, any_vector(&seed, 2)));
        check_across_slab(a, b, n, scale * draw_log_uniform(&seed, 1e-4, 1e2));
    }
    CasimirBody below = body_at("a", SHAPE(MESH, .mesh = ridge, .scale = 1), 0, 0, 0);
    CasimirBody above = body_turned(body_at("b", below.shape, 0, 0.1, 0.01), 0, 1, 0, 180);
    assert_relative(gap_between(below, above), 0.01, EXACT);
    assert_relative(gap_between(below, body_at("b", PLANE, 0, 0, 0.01)), 0.01, EXACT);
    /* A rod along the hollow side. */
    CasimirBody rod = body_at("b", SHAPE(CYLINDER, .radius = 0.5, .height = 1), 0, 0, -0.6);
    assert_relative(gap_between(below, body_turned(rod, 1, 0, 0, 90)), 0.1, EXACT);
    casimir_mesh_destroy(dome);
    casimir_mesh_destroy(ridge);
}

static void polygons_may_reach_into_each_other(void **state) {
    (void)state;
    static const double CUP[] = {-2, -1, 2, -1, 2, 3, 1, 3, 1, 0, -1, 0, -1, 3, -2, 3};
    static const double WEDGE[] = {0, 0, 0.5, 2, -0.5, 2};
    CasimirBody cup = body_at("a", SHAPE(POLYGON, .vertices = CUP, .vertex_count = 8), 0, 0, 0);
    CasimirShapeSpec wedge = SHAPE(POLYGON, .vertices = WEDGE, .vertex_count = 3);
    assert_relative(gap_between(cup, body_at("b", wedge, 0, 0.25, 0)), 0.25, EXACT);
    assert_relative(gap_between(cup, body_at("b", wedge, 0.4, 0.25, 0)), 0.1, EXACT);
    assert_relative(gap_between(cup, body_at("b", SHAPE(CIRCLE, .radius = 0.7), 0, 2, 0)), 0.3,
                    EXACT);
    assert_relative(
        gap_between(cup, body_at("b", SHAPE(ELLIPSE, .semi_axes = {0.9, 2}), 0, 2.5, 0)), 0.1,
        EXACT);
}

static void points_are_measured_to_a_hundredth(void **state) {
    (void)state;
    uint64_t seed = 5;
    CasimirMesh *dome = parabolic_sheet(1, 1, 3);
    for (CasimirShapeType type = CASIMIR_SPHERE; type < CASIMIR_POLYGON; type++) {
        if (type == CASIMIR_ICE_CRYSTAL)
            continue;
        int dimension = type >= CASIMIR_CIRCLE ? 2 : 3;
        CasimirShapeSpec shape = any_shape(&seed, type, 1e-9);
        shape.mesh = dome;
        shape.scale = 1e-9;
        CasimirShapeSpec ball = {.type = dimension == 2 ? CASIMIR_CIRCLE : CASIMIR_SPHERE,
                                 .radius = 1e-9};
        CasimirBody bodies[] = {body_at("a", shape, 0, 0, 0),
                                body_at("b", ball, 1e-8, 0, (dimension - 2) * 1e-8)};
        CasimirScene *scene = staged(stage(bodies, 2, NULL));
        for (int i = 0; i < 200; i++) {
            Vec3 n = vec3_unit(any_vector(&seed, dimension));
            if (type == CASIMIR_MESH || type == CASIMIR_PLANE)
                n = vec3_unit(vec3_step((Vec3){0, 0, 1}, type == CASIMIR_MESH ? 0.4 : 0, n));
            double distance = draw_log_uniform(&seed, 1e-13, 1e-6);
            assert_relative(
                scene_distance_to(scene, 0, vec3_step(furthest(&shape, n), distance, n)), distance,
                0.01);
        }
        casimir_scene_destroy(scene);
    }
    casimir_mesh_destroy(dome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_pairs_of_shapes_at_all_scales),
        cmocka_unit_test(ties_are_exact),
        cmocka_unit_test(bodies_through_a_ring_match_brute_force),
        cmocka_unit_test(interlocking_polyhedra_match_brute_force),
        cmocka_unit_test(second_order_triangles_are_curved),
        cmocka_unit_test(polygons_may_reach_into_each_other),
        cmocka_unit_test(points_are_measured_to_a_hundredth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
