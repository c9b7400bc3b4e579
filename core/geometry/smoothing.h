/* The curved surface that a mesh's vertices sample, in few elements of high degree. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_H
#define CASIMIR_GEOMETRY_SMOOTHING_H

#include "geometry/surface.h"

typedef struct SmoothSurface {
    Surface *surface;
    PolynomialMap *maps; /* for each element, as its chart refers to them */
    double *doubts; /* for each element: how far the surface that was sampled may lie from it */
} SmoothSurface;

/* Edges that are bent by more than crease_degrees stay creases. Vertices within `flatness` of a
 * plane or a line are on it. False if memory ran out. The caller frees all three parts either way.
 */
bool smooth_surface_create(const Surface *facets, double crease_degrees, double flatness,
                           SmoothSurface *smooth);

#endif
