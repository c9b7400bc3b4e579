/* Adaptive cross approximation (ACA; Bebendorf, 2000) of the Green's function between two clusters
 * that lie apart: G(x, y) = G(x, Y) inv(G(X, Y)) G(X, y), for a few pivots X and Y. */
#ifndef CASIMIR_ASSEMBLY_ACA_H
#define CASIMIR_ASSEMBLY_ACA_H

#include "assembly/quadrature/order.h"
#include "linalg/matrix.h"
#include "space/space.h"

typedef struct Aca {
    Points points[2]; /* X and Y, of weight 1 */
    /* Lower triangles with G(X, Y) = factors[0] factors[1]^T. */
    Matrix factors[2];
} Aca;

typedef struct AcaJob {
    const Integrator *integrator;
    const Side *sides; /* two */
    size_t clusters[2];
    size_t expected_rank;
    double tolerance; /* relative to the greatest value */
    /* How far off its surface the first side must be approximated too, so that derivatives hold. */
    double thickness;
} AcaJob;

/* False if the rank is well above the expected one, or memory ran out. */
bool aca_find(const AcaJob *job, Aca *aca);
void aca_destroy(Aca *aca);

#endif
