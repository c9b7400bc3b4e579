/* The least distance between the true surfaces of placed shapes. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_SOLID_H
#define CASIMIR_GEOMETRY_DISTANCE_SOLID_H

#include "base/box_tree.h"
#include "geometry/distance/convex.h"
#include "geometry/shape.h"

/* A shape, made ready for searches. */
typedef struct Solid {
    Shape *shape;
    BoxNode *tree; /* of its facets, if it has any */
    Vec3 *seeds;   /* one point on each of its components */
    size_t seed_count;
} Solid;

/* Takes the shape; destroy the solid whatever the outcome. False if memory ran out. */
bool solid_create(Shape *shape, Solid *solid);
void solid_destroy(Solid *solid);

typedef struct Placed {
    const Solid *solid;
    const CasimirPlacement *placement;
} Placed;

/* To about 1e-12 of itself; or `limit`, with no direction, if it is not less. It is 0 where the
 * surfaces meet, and where a body is inside an analytic solid. */
Separation solids_separation(Placed first, Placed second, double limit);

/* From a point in the solid's frame, within 1%. */
double solid_distance_to(const Solid *solid, Vec3 point);

/* Whether a part of `inner` lies within the facets of `outer`, given that they do not meet. */
bool solid_encloses(Placed outer, Placed inner);

#endif
