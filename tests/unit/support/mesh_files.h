/* Meshes from arrays, from text and from the files of tests/meshes, and their measures. */
#ifndef CASIMIR_TESTS_MESH_FILES_H
#define CASIMIR_TESTS_MESH_FILES_H

#include "casimir/mesh.h"

/* These fail the test unless they succeed. The content is followed by a NUL. */
CasimirBytes mesh_file_content(const char *name);
CasimirMesh *mesh_of_arrays(CasimirMeshArrays arrays);
CasimirMesh *mesh_of_bytes(const void *data, size_t size);
CasimirMesh *mesh_of_file(const char *name);

/* By the divergence theorem: positive if the triangles face outward. */
double mesh_signed_volume(const CasimirMesh *mesh);

/* The same arrays, bit for bit. */
void assert_same_mesh(const CasimirMesh *a, const CasimirMesh *b);

#endif
