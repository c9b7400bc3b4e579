/* The shapes that are made of flat faces. A surface is NULL, or has failed, if memory ran
 * out. */
#ifndef CASIMIR_GEOMETRY_MESHING_POLYHEDRA_H
#define CASIMIR_GEOMETRY_MESHING_POLYHEDRA_H

#include "geometry/surface.h"

/* A box, rectangle or sponge, with each of its cells cut into this many parts along each axis. */
Surface *lattice_surface(const CasimirShapeSpec *spec, const uint32_t parts[3]);

/* The size of those cells. */
Vec3 lattice_cell(const CasimirShapeSpec *spec);

Surface *crystal_surface(const CasimirShapeSpec *spec);

/* From the border of its face. The caller destroys *surface whatever the outcome. */
CasimirStatus prism_surface(const Surface *border, double height, Surface **surface,
                            CasimirError *error);

#endif
