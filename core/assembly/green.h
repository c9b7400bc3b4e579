/* The free-space Green's functions g(r) that an operator can have.
 *
 * Derivatives are taken as g_n = (1/r d/dr)^n g. Then, with d = x - y, the gradient by x is g_1 d,
 * and the Hessian is g_1 I + g_2 d d^T. */
#ifndef CASIMIR_ASSEMBLY_GREEN_H
#define CASIMIR_ASSEMBLY_GREEN_H

typedef enum GreenPart {
    GREEN_DECAYING,  /* at wavenumber ik: exp(-kr) / (4 pi r), or K0(kr) / (2 pi) in a plane */
    GREEN_SLOPE,     /* its g_1 */
    GREEN_CURVATURE, /* its g_2 */
    GREEN_WAVE_REAL, /* at real k: the parts of exp(ikr) / (4 pi r), or of i H0(kr) / 4 */
    GREEN_WAVE_IMAGINARY
} GreenPart;

typedef struct Green {
    GreenPart part;
    int dimension;
    double k;
} Green;

static inline Green green_with(Green green, GreenPart part) {
    return (Green){part, green.dimension, green.k};
}

/* By the C library's functions: the oracle for the vector backends. */
double green_value(const Green *green, double r);

/* values[n] = r^(2n) g_n of the decaying function, for n up to `order`. */
void green_derivatives(const Green *green, double r, int order, double *values);

/* The rate at which the function decays exponentially with distance. */
static inline double green_decay(const Green *green) {
    return green->part < GREEN_WAVE_REAL ? green->k : 0;
}

#endif
