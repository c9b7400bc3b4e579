/* The free-space Green's functions that the single-layer operator can have. */
#ifndef CASIMIR_BEM_GREEN_H
#define CASIMIR_BEM_GREEN_H

typedef enum GreenPart {
    GREEN_DECAYING,  /* at wavenumber ik: exp(-kr) / (4 pi r), or K0(kr) / (2 pi) in a plane */
    GREEN_SLOPE,     /* the derivative of that with respect to r, over r */
    GREEN_WAVE_REAL, /* at real k: the parts of exp(ikr) / (4 pi r), or of i H0(kr) / 4 */
    GREEN_WAVE_IMAGINARY
} GreenPart;

typedef struct Green {
    GreenPart part;
    int dimension;
    double k;
} Green;

/* By the C library's functions: the oracle for the vector kernels. */
double green_value(const Green *green, double r);

/* The rate at which the function decays exponentially with distance. */
static inline double green_decay(const Green *green) {
    return green->part == GREEN_DECAYING || green->part == GREEN_SLOPE ? green->k : 0;
}

#endif
