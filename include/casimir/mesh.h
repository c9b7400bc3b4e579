/* Triangle meshes: reading, repair and writing, all in memory. */
#ifndef CASIMIR_MESH_H
#define CASIMIR_MESH_H

#include <stdbool.h>
#include <stdint.h>

#include "casimir/key.h"
#include "casimir/status.h"

/* A welded, oriented triangle surface. Immutable, so threads may share it. */
typedef struct CasimirMesh CasimirMesh;

/* A mesh's arrays, lent for the mesh's lifetime. */
typedef struct CasimirMeshArrays {
    size_t vertex_count, triangle_count;
    const double *vertices;    /* x, y, z of each vertex */
    const uint32_t *triangles; /* three vertex indices each; closed surfaces face outward */
    const double *midpoints;   /* NULL, or for second-order triangles 9 numbers each: the nodes on
                                  the edges 0-1, 1-2 and 2-0 */
} CasimirMeshArrays;

typedef struct CasimirMeshReport {
    const char *format;
    size_t triangles, vertices, components;
    double area;
    bool closed, second_order;
    double bounds[2][3]; /* least and greatest corner */
    size_t repair_count, group_count, warning_count;
    const char *const *repairs;  /* one sentence each */
    const char *const *groups;   /* names that casimir_mesh_select_group takes; UTF-8 */
    const char *const *warnings; /* defects that no repair removes */
} CasimirMeshReport;

typedef enum CasimirMeshFormat {
    CASIMIR_MESH_MSH,
    CASIMIR_MESH_STL,
    CASIMIR_MESH_VTK
} CasimirMeshFormat;

/* Reads a file's content, telling its format from the content, and repairs the surface. */
CasimirStatus casimir_mesh_read(const void *data, size_t size, CasimirMesh **mesh,
                                CasimirError *error);

/* Copies the arrays, with the repairs that a file gets. */
CasimirStatus casimir_mesh_create(const CasimirMeshArrays *arrays, CasimirMesh **mesh,
                                  CasimirError *error);

/* One connected component, counted from 0 in the file's order, as a mesh of its own. */
CasimirStatus casimir_mesh_select_component(const CasimirMesh *mesh, size_t component,
                                            CasimirMesh **part, CasimirError *error);
/* The cells of one of the report's groups, repaired as a mesh of their own. */
CasimirStatus casimir_mesh_select_group(const CasimirMesh *mesh, const char *group,
                                        CasimirMesh **part, CasimirError *error);

/* Fails, saying where, if the surface covers itself so that its matrix would be singular. */
CasimirStatus casimir_mesh_check_solvable(const CasimirMesh *mesh, CasimirError *error);

CasimirMeshArrays casimir_mesh_arrays(const CasimirMesh *mesh);
const CasimirMeshReport *casimir_mesh_report(const CasimirMesh *mesh);

/* The caller frees file->data. */
CasimirStatus casimir_mesh_write(const CasimirMesh *mesh, CasimirMeshFormat format,
                                 CasimirBytes *file, CasimirError *error);

void casimir_mesh_destroy(CasimirMesh *mesh);

/* Turns UTF-8, -16 or -32 text, with or without a byte-order mark and with any line ends, into
 * NUL-terminated text with LF line ends; size leaves out the NUL. The caller frees text->data. */
CasimirStatus casimir_text_decode(const void *data, size_t size, CasimirBytes *text,
                                  CasimirError *error);

#endif
