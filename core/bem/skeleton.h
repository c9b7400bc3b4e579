/* Cross approximation of the Green's function between two clusters that lie apart:
 * G(x, y) = G(x, Y) inv(G(X, Y)) G(X, y), for a few chosen points X and Y. */
#ifndef CASIMIR_BEM_SKELETON_H
#define CASIMIR_BEM_SKELETON_H

#include "bem/quadrature/order.h"
#include "bem/space.h"
#include "linalg/matrix.h"

typedef struct Skeleton {
    Points points[2]; /* X and Y, of weight 1 */
    /* Lower triangles with G(X, Y) = factors[0] factors[1]^T. */
    Matrix factors[2];
} Skeleton;

typedef struct SkeletonJob {
    const Integrator *integrator;
    const Side *sides; /* two */
    size_t clusters[2];
    size_t expected_rank;
    double tolerance; /* relative to the greatest value */
    /* How far off its surface the first side must be approximated too, so that derivatives hold. */
    double thickness;
} SkeletonJob;

/* False if the rank is well above the expected one, or memory ran out. */
bool skeleton_find(const SkeletonJob *job, Skeleton *skeleton);
void skeleton_destroy(Skeleton *skeleton);

#endif
