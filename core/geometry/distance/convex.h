/* Distances between convex pieces, by the algorithm of Gilbert, Johnson and Keerthi. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_CONVEX_H
#define CASIMIR_GEOMETRY_DISTANCE_CONVEX_H

#include "geometry/placement.h"

typedef enum ConvexKind { CONVEX_HULL, CONVEX_ELLIPSOID, CONVEX_CYLINDER, CONVEX_PLANE } ConvexKind;

typedef struct Convex {
    ConvexKind kind;
    int count; /* of a hull's points: up to 3, or the 6 nodes of a second-order triangle */
    Vec3 points[6];
    /* Other kinds sit in a frame, with semi-axes; a cylinder has radius, radius and half-height. */
    const CasimirPlacement *frame;
    Vec3 sizes;
    double margin; /* the piece is everything within this distance of the above */
} Convex;

typedef struct Separation {
    double distance; /* 0 if the pieces meet */
    Vec3 direction;  /* from the first toward the second; 0 if they meet */
} Separation;

/* Lowers `best` to the pieces' separation if that is less, to the given relative precision. At most
 * one piece is a plane. */
void convex_approach(const Convex *first, const Convex *second, double precision, Separation *best);

#endif
