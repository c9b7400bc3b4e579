/* Polygons: the shape of two dimensions, and the faces of a prism. */
#ifndef CASIMIR_GEOMETRY_POLYGON_H
#define CASIMIR_GEOMETRY_POLYGON_H

#include "geometry/surface.h"

/* The segments around a polygon or a prism's face, with the inside on their left. Checks that the
 * outline and the holes are simple, and that the holes lie apart within the outline. A last corner
 * that repeats the first is dropped. The caller destroys *border whatever the outcome. */
CasimirStatus polygon_border(const CasimirShapeSpec *spec, Surface **border, CasimirError *error);

#endif
