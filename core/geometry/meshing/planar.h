/* Changes within the flat faces of a polyhedron, which leave its shape as it is. Surfaces with
 * charts, and outlines in two dimensions, are left alone. */
#ifndef CASIMIR_GEOMETRY_MESHING_PLANAR_H
#define CASIMIR_GEOMETRY_MESHING_PLANAR_H

#include "geometry/surface.h"

/* Turns edges inside flat faces until the triangles are Delaunay. */
void planar_flip(Surface *surface);

/* Removes the vertices inside flat faces and along straight edges. `size` is the shape's. */
void planar_simplify(Surface *surface, double size);

#endif
