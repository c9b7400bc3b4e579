/* Geometric layers toward sharp edges and corners. */
#ifndef CASIMIR_GEOMETRY_MESHING_LAYERS_H
#define CASIMIR_GEOMETRY_MESHING_LAYERS_H

#include "geometry/meshing.h"

/* `size` is the shape's. It stops once there are more than max_elements. */
void layers_cut(Surface *surface, const MeshDemand *demand, double size, size_t max_elements);

#endif
