/* The analytic curved shapes. Each returns NULL, or a failed surface, if memory ran out. */
#ifndef CASIMIR_GEOMETRY_MESHING_CURVED_H
#define CASIMIR_GEOMETRY_MESHING_CURVED_H

#include "geometry/surface.h"

/* The fewest elements whose charts cover the shape. */
Surface *atlas_surface(const CasimirShapeSpec *spec);

/* The same for a surface of revolution. Its pointed caps, at the profile's start and end, are no
 * longer than these, or else the least that it has. */
Surface *atlas_of_revolution(const Revolution *revolution, const double cap_lengths[2]);

/* Flat, nearly equilateral triangles in rings about an axis, with edges of about this length.
 * It stops once it has more than max_elements. */
Surface *ring_surface(const CasimirShapeSpec *spec, double edge, size_t max_elements);
Surface *rings_of_revolution(const Revolution *revolution, double edge, size_t max_elements);

/* The axis about which an ellipsoid is most nearly round. */
int roundest_axis(const double *semi_axes);

#endif
