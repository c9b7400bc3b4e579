/* Shapes that come from meshes. */
#ifndef CASIMIR_GEOMETRY_MESH_SHAPE_H
#define CASIMIR_GEOMETRY_MESH_SHAPE_H

#include "geometry/shape.h"

/* Gives a shape its facets, and what else it keeps of the spec's mesh. */
CasimirStatus mesh_shape_fill(const CasimirShapeSpec *spec, Shape *shape, CasimirError *error);

/* The smooth surface of a shape of flat facets. NULL if memory ran out. */
Shape *mesh_shape_twin(const Shape *shape);

#endif
