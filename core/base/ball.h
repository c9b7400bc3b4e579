#ifndef CASIMIR_BASE_BALL_H
#define CASIMIR_BASE_BALL_H

#include "base/vec3.h"

typedef struct Ball {
    Vec3 centre;
    double radius;
} Ball;

/* Negative where they overlap. */
static inline double ball_gap(const Ball *a, const Ball *b) {
    return vec3_distance(a->centre, b->centre) - a->radius - b->radius;
}

#endif
