/* The surface through one vertex that best fits the vertices around it. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_LOCAL_FIT_H
#define CASIMIR_GEOMETRY_SMOOTHING_LOCAL_FIT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/vec3.h"

enum { FIT_TERMS = 12, FIT_FEWEST_POINTS = 12 };

typedef struct LocalFit {
    Vec3 origin, axes[3]; /* the coordinate i of a point p is axes[i] . (p - origin) */
    double coefficients[FIT_TERMS];
    double height;      /* of the furthest neighbour over the tangent plane */
    double residual;    /* the typical distance of the points from the surface */
    bool is_open_ended; /* it is taken as straight in a direction that no edge bears out */
} LocalFit;

/* Points about the origin, which is not among them. The first are its neighbours, and count most.
 */
typedef struct Stencil {
    Vec3 origin, normal;          /* a rough unit normal */
    const Vec3 *points, *normals; /* the latter rough too */
    size_t count, neighbour_count;
} Stencil;

/* A plane, if the points lie within `flatness` of the stencil's. False if they are too few. */
bool local_fit_find(const Stencil *stencil, double flatness, LocalFit *fit);

/* The signed distance of a point near the surface, to first order, and the unit normal there. */
double local_fit_distance(const LocalFit *fit, Vec3 point, Vec3 *normal);

#endif
