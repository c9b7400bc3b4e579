/* The shapes that are made of flat faces. Each returns NULL, or a failed surface, if memory ran
 * out. */
#ifndef CASIMIR_GEOMETRY_MESHING_POLYHEDRA_H
#define CASIMIR_GEOMETRY_MESHING_POLYHEDRA_H

#include "geometry/surface.h"

/* A box, rectangle or sponge, with each of its cells cut into this many parts along each axis. */
Surface *lattice_surface(const CasimirShapeSpec *spec, const uint32_t parts[3]);

/* The size of those cells. */
Vec3 lattice_cell(const CasimirShapeSpec *spec);

Surface *crystal_surface(const CasimirShapeSpec *spec);

#endif
