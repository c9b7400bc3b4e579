/* Measures a surface through surface_point alone. */
#ifndef CASIMIR_TESTS_AUDIT_H
#define CASIMIR_TESTS_AUDIT_H

#include "geometry/meshing.h"

typedef struct Audit {
    double area, volume;    /* in two dimensions, the length and the area inside */
    double rim_length;      /* of the chords of edges with one element */
    size_t branching_edges; /* with more than two elements, or two that run the same way */
    long euler;             /* vertices - edges + triangles, or vertices - segments */
    size_t folded;          /* elements whose normal vanishes or turns over */
    double crack;           /* the most that elements disagree on a shared point */
    double least_angle, greatest_angle; /* between tangents at corners, in degrees */
    double turning; /* the most that the normal turns along an edge, in radians */
    double excess;  /* the greatest ratio of an element's length to a size wanted on it */
} Audit;

/* The demand may be NULL. */
Audit audit_surface(const Surface *surface, const MeshDemand *demand);

#endif
