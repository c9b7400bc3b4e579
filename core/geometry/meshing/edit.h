/* Local changes that keep a mesh conforming. */
#ifndef CASIMIR_GEOMETRY_MESHING_EDIT_H
#define CASIMIR_GEOMETRY_MESHING_EDIT_H

#include "geometry/meshing/editable_mesh.h"

/* Flips edges until every face is a Delaunay triangulation. */
void editable_flip_all(EditableMesh *mesh);

/* Splits the edge at this fraction from a, flips about the new vertex, and returns it. */
uint32_t editable_split(EditableMesh *mesh, uint32_t a, uint32_t b, double fraction);

/* Adds a vertex within a triangle, or on its border, and flips about it. */
void editable_insert(EditableMesh *mesh, uint32_t triangle, Vec3 at);

#endif
