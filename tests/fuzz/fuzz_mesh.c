/* Feeds one reader, which FUZZ_PROBE chooses, and checks whatever mesh comes of it. */
#include <string.h>

#include "casimir/mesh.h"
#include "formats/readers.h"
#include "fuzz.h"

static bool is_of_format(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    Scanner in = {.start = bytes, .at = bytes, .end = bytes + size, .binary = true};
    CasimirBytes text;
    CasimirError error;
    /* What is not text may be a binary STL file of the wrong length. */
    if (FUZZ_PROBE(in) || casimir_text_decode(data, size, &text, &error) != CASIMIR_OK)
        return true;
    bytes = text.data;
    bool matches = FUZZ_PROBE((Scanner){.start = bytes, .at = bytes, .end = bytes + text.size});
    free(text.data);
    return matches;
}

static void check_mesh(const CasimirMesh *mesh) {
    CasimirMeshArrays arrays = casimir_mesh_arrays(mesh);
    double area = casimir_mesh_report(mesh)->area;
    require(isfinite(area) && area > 0, "the area is finite and positive");
    for (size_t i = 0; i < 3 * arrays.vertex_count; i++)
        require(isfinite(arrays.vertices[i]), "vertices are finite");
    for (size_t i = 0; arrays.midpoints && i < 9 * arrays.triangle_count; i++)
        require(isfinite(arrays.midpoints[i]), "midpoints are finite");
    for (size_t i = 0; i < 3 * arrays.triangle_count; i++) {
        require(arrays.triangles[i] < arrays.vertex_count, "indices are in range");
        require(arrays.triangles[i] != arrays.triangles[i - i % 3 + (i + 1) % 3], "corners differ");
    }
}

static void check_result(CasimirStatus status, CasimirMesh *mesh, const CasimirError *error) {
    if (status == CASIMIR_OK)
        check_mesh(mesh);
    else
        require(!mesh && status == CASIMIR_INVALID && error->message[0], "a refusal says why");
}

static void check_parts(const CasimirMesh *mesh) {
    const CasimirMeshReport *report = casimir_mesh_report(mesh);
    CasimirMesh *part;
    CasimirError error;
    CasimirStatus status =
        casimir_mesh_select_component(mesh, report->components - 1, &part, &error);
    check_result(status, part, &error);
    casimir_mesh_destroy(part);
    status = casimir_mesh_select_group(mesh, report->group_count ? report->groups[0] : "", &part,
                                       &error);
    check_result(status, part, &error);
    casimir_mesh_destroy(part);
}

static void check_writer(const CasimirMesh *mesh, CasimirMeshFormat format) {
    CasimirBytes file;
    CasimirError error;
    require(casimir_mesh_write(mesh, format, &file, &error) == CASIMIR_OK, "it can be written");
    require(strlen(file.data) == file.size, "what is written is text");
    free(file.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size || !is_of_format(data, size))
        return 0;
    CasimirMesh *mesh;
    CasimirError error;
    CasimirStatus status = casimir_mesh_read(data, size, &mesh, &error);
    check_result(status, mesh, &error);
    if (status == CASIMIR_OK) {
        if (casimir_mesh_check_solvable(mesh, &error) != CASIMIR_OK)
            require(strstr(error.message, "at (") != NULL, "a singular surface says where");
        check_parts(mesh);
        check_writer(mesh, (CasimirMeshFormat)(size % 3));
    }
    casimir_mesh_destroy(mesh);
    return 0;
}
