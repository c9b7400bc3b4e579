#include "support/mesh_files.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "support/check.h"

CasimirBytes mesh_file_content(const char *name) {
    enum { LARGEST_FILE = 1 << 14 };
    char path[128];
    snprintf(path, sizeof path, "meshes/%s", name);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    CasimirBytes content = {calloc(LARGEST_FILE, 1), 0};
    assert_non_null(content.data);
    content.size = fread(content.data, 1, LARGEST_FILE - 1, file);
    assert_true(feof(file));
    fclose(file);
    return content;
}

CasimirMesh *mesh_of_arrays(CasimirMeshArrays arrays) {
    CasimirMesh *mesh;
    CasimirError error;
    assert_ok(casimir_mesh_create(&arrays, &mesh, &error), &error);
    return mesh;
}

CasimirMesh *mesh_of_bytes(const void *data, size_t size) {
    CasimirMesh *mesh;
    CasimirError error;
    assert_ok(casimir_mesh_read(data, size, &mesh, &error), &error);
    return mesh;
}

CasimirMesh *mesh_of_file(const char *name) {
    CasimirBytes content = mesh_file_content(name);
    CasimirMesh *mesh = mesh_of_bytes(content.data, content.size);
    free(content.data);
    return mesh;
}

double mesh_signed_volume(const CasimirMesh *mesh) {
    CasimirMeshArrays arrays = casimir_mesh_arrays(mesh);
    double volume = 0;
    for (size_t t = 0; t < arrays.triangle_count; t++) {
        Vec3 p[3];
        for (size_t i = 0; i < 3; i++)
            p[i] = vec3_sub(vec3_load(arrays.vertices + 3 * (size_t)arrays.triangles[3 * t + i]),
                            vec3_load(arrays.vertices));
        volume += vec3_dot(p[0], vec3_cross(p[1], p[2])) / 6;
    }
    return volume;
}

void assert_same_mesh(const CasimirMesh *a, const CasimirMesh *b) {
    CasimirMeshArrays x = casimir_mesh_arrays(a), y = casimir_mesh_arrays(b);
    assert_int_equal(x.vertex_count, y.vertex_count);
    assert_int_equal(x.triangle_count, y.triangle_count);
    assert_memory_equal(x.vertices, y.vertices, 3 * x.vertex_count * sizeof *x.vertices);
    assert_memory_equal(x.triangles, y.triangles, 3 * x.triangle_count * sizeof *x.triangles);
}
