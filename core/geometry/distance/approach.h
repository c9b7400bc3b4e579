/* Where a figure that comes in along a line first gets within a given distance of another. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_APPROACH_H
#define CASIMIR_GEOMETRY_DISTANCE_APPROACH_H

#include "geometry/distance/figure.h"

typedef enum ApproachOutcome {
    APPROACH_DONE,
    APPROACH_ALWAYS_NEARER, /* parallel to the plane, and within the gap of it from the start */
    APPROACH_GRAZES         /* it slides along so closely that the search gave up */
} ApproachOutcome;

/* The mover is at its placement plus offset * direction, and the offset falls from infinity. */
typedef struct Approach {
    PlacedFigure mover;
    Vec3 direction; /* of unit length */
    double gap;
    double offset; /* at which the first obstacle stops it; start with -INFINITY */
} Approach;

/* Raises approach->offset if this obstacle stops the mover sooner. */
ApproachOutcome approach_obstacle(Approach *approach, PlacedFigure obstacle);

#endif
