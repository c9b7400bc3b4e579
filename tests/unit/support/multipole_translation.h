/* The translation of scalar waves between two spheres on one axis, at an imaginary wavenumber.
 *
 * With the centres L apart, U_ln = int_1^inf e^(-kLx) P_l(x) P_n(x) dx in normalised Legendre
 * functions of the azimuthal order m. The tables hold A_ln = sqrt(T_l) U_ln sqrt(T_n), with
 * Dirichlet's T_l = i_l(kR) / k_l(kR). They take only ratios of Bessel functions, so that nothing
 * overflows and k = 0 is regular. */
#ifndef CASIMIR_TESTS_MULTIPOLE_TRANSLATION_H
#define CASIMIR_TESTS_MULTIPOLE_TRANSLATION_H

#include "multipole_blocks.h"

/* For each order l, at z = kR. */
typedef struct SphereRatios {
    double *regular;  /* z i_(l+1)(z) / i_l(z) */
    double *outgoing; /* z k_(l+1)(z) / k_l(z) */
    double *growth;   /* sqrt(T_(l+1) / T_l) / k */
    double monopole;  /* sqrt(T_0 / k) e^-z */
} SphereRatios;

/* The memory holds 3 count numbers. */
SphereRatios sphere_ratios(double k, double radius, int count, double *memory);

typedef struct Translation {
    double k, distance;
    int rows, columns; /* the orders of each sphere are below these */
    int m, width;      /* the tables start at l = n = m, and their rows are `width` apart */
    SphereRatios spheres[2];
    double *outgoing;      /* at z = kL */
    double *raise, *lower; /* the weights of A_(l,n+1) and A_(l,n-1) in -dA_ln / dL */
    double *entries;
    double *slopes; /* with L, or NULL */
    double corner;  /* A_mm of the next block */
} Translation;

/* The caller frees `outgoing`, which is NULL on failure. */
Translation translation_make(const double radii[2], double gap, int rows, int columns,
                             MultipoleQuery query);

/* Fills the tables for the next m, from 0 up. */
void translation_advance(Translation *translation);

#endif
