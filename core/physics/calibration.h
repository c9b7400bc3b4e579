/* The constants that were fitted, for each kind of wall, to make the meshes of `auto` and to
 * estimate their error. tests/bench/error_bars.c checks them against independent solutions: run the
 * families that calibration.c names after any change. */
#ifndef CASIMIR_PHYSICS_CALIBRATION_H
#define CASIMIR_PHYSICS_CALIBRATION_H

/* The best that a scene may be trusted to converge. */
typedef struct ConvergenceRate {
    double ratio;  /* of one level's error to that of the level before */
    double chance; /* a change below this share of the one before is luck, and is raised to it */
} ConvergenceRate;

typedef struct Calibration {
    /* Where the form holds derivatives of the basis, its error at degree p is that of a density of
     * degree p - degree_lag. That difference is a level's order. */
    int degree_lag;
    /* The relative error that quadrature may leave at order 1, and its fall with each order on a
     * smooth body. */
    double first_accuracy, smooth_gain;
    /* Elements are at most this many times their distance from the other bodies. */
    double size_per_distance;
    /* The mesh error that this gives to the energy of smooth bodies in a narrow gap, at degree 3.
     */
    double narrow_error;
    /* A layer of thickness d at order q, on an edge of exponent e, leaves a relative error of about
     * edge_error (1 - e)^2 (d / (L (q + 1)^2))^(2e). L is the length over which the edge's law
     * holds. */
    double edge_error;
    /* On smooth bodies; with layers on sharp edges; and where the error falls in stairs. */
    ConvergenceRate smooth, graded, stairs;
    /* For predictions of cost, each over that of a Dirichlet wall at the same degree and accuracy:
     * the time of the integrals, the rows of a compressed leaf, the size of the Krylov space, and
     * the time of truncating blocks of the same depth. */
    double integral_cost, leaf_rank, subspace_size, factor_cost;
} Calibration;

extern const Calibration CALIBRATION_DIRICHLET, CALIBRATION_NEUMANN, CALIBRATION_CONDUCTOR,
    CALIBRATION_PENETRABLE;

/* The one to trust in a scene that has both. The first may be NULL. */
static inline const Calibration *calibration_slower(const Calibration *a, const Calibration *b) {
    return a && a->degree_lag >= b->degree_lag && a->smooth.ratio >= b->smooth.ratio ? a : b;
}

#endif
