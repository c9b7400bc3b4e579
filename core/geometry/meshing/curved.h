/* The analytic curved shapes. Each returns NULL, or a failed surface, if memory ran out. */
#ifndef CASIMIR_GEOMETRY_MESHING_CURVED_H
#define CASIMIR_GEOMETRY_MESHING_CURVED_H

#include "geometry/surface.h"

/* The fewest elements whose charts cover the shape. */
Surface *atlas_surface(const CasimirShapeSpec *spec);

/* Flat, nearly equilateral triangles in rings about an axis, with edges of about this length.
 * It stops once it has more than max_elements. */
Surface *ring_surface(const CasimirShapeSpec *spec, double edge, size_t max_elements);

/* The axis about which an ellipsoid is most nearly round. */
int roundest_axis(const double *semi_axes);

#endif
