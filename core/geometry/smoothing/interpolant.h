/* The smooth surface through a mesh's vertices, facet by facet. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_INTERPOLANT_H
#define CASIMIR_GEOMETRY_SMOOTHING_INTERPOLANT_H

#include "geometry/smoothing/cubic.h"

typedef struct Interpolant {
    Samples samples;
    double *doubts; /* for each facet, how far the surface that was sampled may lie from this one */
    /* and a bit for each corner whose fit improves on its cubic triangle: none, one or all three */
    unsigned char *fit_corners;
} Interpolant;

/* False if memory ran out. Release the interpolant either way. It borrows the arrays. */
bool interpolant_prepare(const CasimirMeshArrays *arrays, double crease_degrees, double flatness,
                         Interpolant *interpolant);
void interpolant_release(Interpolant *interpolant);

/* Moves a point along a unit direction onto the surface, which goes on a little beyond its creases.
 * The search walks from *facet and leaves it there. False if it meets a facet that faces away. */
bool interpolant_cast(const Interpolant *interpolant, Vec3 direction, uint32_t *facet, Vec3 *point);

/* Where the crease ahead of one fan, up to another, crosses the plane through a point at right
 * angles to the line between the two. */
Vec3 interpolant_crease_point(const Interpolant *interpolant, const Fan *from, const Fan *to,
                              Vec3 point);

/* The barycentric coordinates of a point in a triangle, seen along a direction. False if the
 * triangle faces away. */
bool barycentric_along(const Vec3 corners[3], Vec3 direction, Vec3 point, double l[3]);

#endif
