/* Local changes that keep a sketch conforming. */
#ifndef CASIMIR_GEOMETRY_MESHING_EDIT_H
#define CASIMIR_GEOMETRY_MESHING_EDIT_H

#include "geometry/meshing/sketch.h"

/* Flips edges until every face is a Delaunay triangulation. */
void sketch_flip_all(Sketch *sketch);

/* Splits the edge at this fraction from a, flips about the new vertex, and returns it. */
uint32_t sketch_split(Sketch *sketch, uint32_t a, uint32_t b, double fraction);

#endif
