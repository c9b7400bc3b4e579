/* The outline of a polygon in two dimensions. */
#ifndef CASIMIR_GEOMETRY_POLYGON_H
#define CASIMIR_GEOMETRY_POLYGON_H

#include "geometry/surface.h"

/* Checks that it is simple, and turns it anticlockwise. A last corner that repeats the first is
 * dropped. The caller destroys *outline whatever the outcome. */
CasimirStatus polygon_outline(const double *corners, size_t count, Surface **outline,
                              CasimirError *error);

#endif
