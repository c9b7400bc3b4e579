#include "staging.h"

#include <stdlib.h>
#include <string.h>

#include "geometry/shape.h"
#include "support/check.h"
#include "support/mesh_files.h"

CasimirBody body_at(const char *name, CasimirShapeSpec shape, double x, double y, double z) {
    return (CasimirBody){.name = name, .shape = shape, .position = {x, y, z}};
}

CasimirBody body_turned(CasimirBody body, double x, double y, double z, double degrees) {
    body.rotation = (CasimirRotation){{x, y, z}, degrees};
    return body;
}

CasimirSceneSpec stage(const CasimirBody *bodies, size_t count, const CasimirSweep *sweep) {
    return (CasimirSceneSpec){
        shape_type_dimension(bodies->shape.type), bodies, count, sweep, sweep != NULL, NULL};
}

CasimirScene *staged(CasimirSceneSpec spec) {
    CasimirScene *scene = NULL;
    CasimirError error;
    assert_ok(casimir_scene_create(&spec, &scene, &error), &error);
    return scene;
}

double gap_between(CasimirBody a, CasimirBody b) {
    CasimirScene *scene = staged(stage((CasimirBody[]){a, b}, 2, NULL));
    double gap = casimir_scene_point(scene, 0)->gap;
    casimir_scene_destroy(scene);
    return gap;
}

static Vec3 lifted(Vec3 p, double bend_x, double bend_y) {
    return (Vec3){p.x, p.y, -(bend_x * p.x * p.x + bend_y * p.y * p.y) / 2};
}

CasimirMesh *parabolic_sheet(double bend_x, double bend_y, int cells) {
    uint32_t n = (uint32_t)cells, side = n + 1;
    size_t vertex_count = (size_t)side * side, triangle_count = 2 * (size_t)n * n;
    Vec3 *vertices = test_calloc(vertex_count + 3 * triangle_count, sizeof *vertices);
    Vec3 *midpoints = vertices + vertex_count;
    uint32_t *triangles = test_calloc(3 * triangle_count, sizeof *triangles);
    for (uint32_t v = 0; v < vertex_count; v++) {
        uint32_t row = v / side, column = v % side;
        vertices[v] = lifted((Vec3){2.0 * column / n - 1, 2.0 * row / n - 1, 0}, bend_x, bend_y);
        const uint32_t halves[6] = {v, v + 1, v + side + 1, v, v + side + 1, v + side};
        if (row < n && column < n)
            memcpy(triangles + 6 * (row * n + column), halves, sizeof halves);
    }
    for (size_t i = 0; i < 3 * triangle_count; i++) {
        Vec3 from = vertices[triangles[i]], to = vertices[triangles[i - i % 3 + (i + 1) % 3]];
        midpoints[i] = lifted(vec3_scale(vec3_add(from, to), 0.5), bend_x, bend_y);
    }
    CasimirMesh *mesh = mesh_of_arrays(
        (CasimirMeshArrays){vertex_count, triangle_count, (const double *)vertices, triangles,
                            bend_x || bend_y ? (const double *)midpoints : NULL});
    test_free(vertices);
    test_free(triangles);
    return mesh;
}

CasimirMesh *nested_cubes(const double *halves, size_t count, bool has_lid) {
    static const uint32_t FACES[36] = {0, 2, 3, 0, 3, 1, 0, 1, 5, 0, 5, 4, 1, 3, 7, 1, 7, 5,
                                       3, 2, 6, 3, 6, 7, 2, 0, 4, 2, 4, 6, 4, 5, 7, 4, 7, 6};
    enum { MOST = 4 };
    assert_true(count <= MOST);
    double vertices[24 * MOST];
    uint32_t triangles[36 * MOST];
    size_t each = has_lid ? 36 : 30;
    for (size_t cube = 0; cube < count; cube++) {
        for (size_t i = 0; i < 24; i++)
            vertices[24 * cube + i] = (i / 3 >> i % 3) & 1 ? halves[cube] : -halves[cube];
        for (size_t i = 0; i < each; i++)
            triangles[each * cube + i] = (uint32_t)(8 * cube) + FACES[i];
    }
    return mesh_of_arrays(
        (CasimirMeshArrays){8 * count, each / 3 * count, vertices, triangles, NULL});
}
