/* The point of a segment, triangle or tetrahedron that is nearest to the origin. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_SIMPLEX_H
#define CASIMIR_GEOMETRY_DISTANCE_SIMPLEX_H

#include <stdbool.h>

#include "base/vec3.h"

typedef struct Simplex {
    int count;
    Vec3 corners[4];
} Simplex;

/* Returns the nearest point, and keeps only the corners of the least face that holds it. Of a
 * tetrahedron, only the three faces at its last corner are searched. */
Vec3 simplex_reduce(Simplex *simplex);

bool tetrahedron_holds_origin(const Simplex *simplex);

#endif
