/* Writes MSH 2.2, STL and legacy VTK, all as text with the digits that restore each number. */
#include <stdio.h>

#include "base/memory.h"
#include "base/simplex.h"
#include "base/topology.h"
#include "casimir/mesh.h"
#include "formats/vtk_cells.h"

/* A mesh whose midpoints are numbered after its vertices, once for each edge. */
typedef struct Output {
    FILE *stream;
    CasimirMeshArrays arrays;
    size_t node_count;
    int nodes_per_triangle;
    uint32_t *midpoint_nodes; /* of each half-edge */
} Output;

static bool number_midpoints(Output *out) {
    const uint32_t *corners = out->arrays.triangles;
    size_t count = 3 * out->arrays.triangle_count;
    Table node_of_edge = {0};
    out->nodes_per_triangle = 6;
    out->midpoint_nodes = array_create(count, sizeof *out->midpoint_nodes);
    for (size_t h = 0; out->midpoint_nodes && h < count; h++) {
        uint32_t *node = table_entry(&node_of_edge, edge_key(corners[h], corners[side_after(h)]));
        if (*node == NO_INDEX)
            *node = (uint32_t)out->node_count++;
        out->midpoint_nodes[h] = *node;
    }
    return table_destroy(&node_of_edge) && out->midpoint_nodes;
}

static void write_point(FILE *stream, const char *prefix, Vec3 point) {
    fprintf(stream, "%s%s %s %s\n", prefix, phrase_of_number(point.x, 17).text,
            phrase_of_number(point.y, 17).text, phrase_of_number(point.z, 17).text);
}

static void write_nodes(const Output *out, bool numbered) {
    for (size_t node = 0, h = 0; node < out->node_count; node++) {
        bool is_vertex = node < out->arrays.vertex_count;
        while (!is_vertex && out->midpoint_nodes[h] != node)
            h++;
        if (numbered)
            fprintf(out->stream, "%zu ", node + 1);
        write_point(
            out->stream, "",
            vec3_load(is_vertex ? out->arrays.vertices + 3 * node : out->arrays.midpoints + 3 * h));
    }
}

static void write_triangle(const Output *out, size_t triangle, uint32_t first_node) {
    for (int i = 0; i < out->nodes_per_triangle; i++) {
        const uint32_t *nodes = i < 3 ? out->arrays.triangles : out->midpoint_nodes;
        fprintf(out->stream, " %u", nodes[3 * triangle + (size_t)i % 3] + first_node);
    }
    fputc('\n', out->stream);
}

static void write_msh(const Output *out) {
    fprintf(out->stream, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%zu\n", out->node_count);
    write_nodes(out, true);
    fprintf(out->stream, "$EndNodes\n$Elements\n%zu\n", out->arrays.triangle_count);
    for (size_t t = 0; t < out->arrays.triangle_count; t++) {
        fprintf(out->stream, "%zu %d 2 0 1", t + 1, out->midpoint_nodes ? 9 : 2);
        write_triangle(out, t, 1);
    }
    fputs("$EndElements\n", out->stream);
}

static void write_vtk(const Output *out) {
    size_t count = out->arrays.triangle_count;
    fprintf(out->stream,
            "# vtk DataFile Version 3.0\ncasimir surface\nASCII\nDATASET UNSTRUCTURED_GRID\n"
            "POINTS %zu double\n",
            out->node_count);
    write_nodes(out, false);
    fprintf(out->stream, "CELLS %zu %zu\n", count, count * (size_t)(out->nodes_per_triangle + 1));
    for (size_t t = 0; t < count; t++) {
        fprintf(out->stream, "%d", out->nodes_per_triangle);
        write_triangle(out, t, 0);
    }
    fprintf(out->stream, "CELL_TYPES %zu\n", count);
    for (size_t t = 0; t < count; t++)
        fprintf(out->stream, "%d\n", out->midpoint_nodes ? VTK_QUADRATIC_TRIANGLE : VTK_TRIANGLE);
}

static void write_stl(const Output *out) {
    fputs("solid surface\n", out->stream);
    for (size_t t = 0; t < out->arrays.triangle_count; t++) {
        Vec3 p[3];
        for (size_t i = 0; i < 3; i++)
            p[i] = vec3_load(out->arrays.vertices + 3 * (size_t)out->arrays.triangles[3 * t + i]);
        write_point(out->stream, "facet normal ", vec3_unit(triangle_normal(p)));
        fputs(" outer loop\n", out->stream);
        for (size_t i = 0; i < 3; i++)
            write_point(out->stream, "  vertex ", p[i]);
        fputs(" endloop\nendfacet\n", out->stream);
    }
    fputs("endsolid surface\n", out->stream);
}

CasimirStatus casimir_mesh_write(const CasimirMesh *mesh, CasimirMeshFormat format,
                                 CasimirBytes *file, CasimirError *error) {
    static void (*const WRITERS[])(const Output *) = {[CASIMIR_MESH_MSH] = write_msh,
                                                      [CASIMIR_MESH_STL] = write_stl,
                                                      [CASIMIR_MESH_VTK] = write_vtk};
    *file = (CasimirBytes){0};
    if ((size_t)format >= sizeof WRITERS / sizeof *WRITERS)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "Choose the format MSH, STL or VTK.");
    char *text = NULL;
    size_t size = 0;
    Output out = {.stream = open_memstream(&text, &size),
                  .arrays = casimir_mesh_arrays(mesh),
                  .node_count = casimir_mesh_report(mesh)->vertices,
                  .nodes_per_triangle = 3};
    if (!out.stream)
        return fail_no_memory(error);
    bool ok = !out.arrays.midpoints || number_midpoints(&out);
    if (ok)
        WRITERS[format](&out);
    ok = ok && !ferror(out.stream);
    ok = fclose(out.stream) == 0 && ok && text;
    free(out.midpoint_nodes);
    if (!ok) {
        free(text);
        return fail_no_memory(error);
    }
    *file = (CasimirBytes){text, size};
    return CASIMIR_OK;
}
