/* What the parts of the multipole solver share.
 *
 * Symmetry splits Xi into a sum over blocks of log det(1 - s A A^T). The entry A_ij is
 * sqrt|T_i| U_ij sqrt|T_j|, where T is a body's ratio of regular to outgoing waves on its surface,
 * or of their normal derivatives, and U translates outgoing waves from one centre to the other. T
 * is negative on a Neumann wall, so s is -1 for unlike walls and otherwise 1. */
#ifndef CASIMIR_TESTS_MULTIPOLE_BLOCKS_H
#define CASIMIR_TESTS_MULTIPOLE_BLOCKS_H

#include <math.h>
#include <stdbool.h>

#include "multipole.h"

/* Terms under e^-depth of the whole are left out. This is the depth of a full result. */
#define MULTIPOLE_DEPTH 23.0

typedef struct MultipoleQuery {
    double k, depth;
    bool wants_slope; /* of Xi with the gap, in place of Xi */
} MultipoleQuery;

typedef struct MultipoleBlock {
    int rows, columns, stride; /* stored row by row */
    const double *entries;
    const double *slopes; /* of the entries with the gap, or NULL */
    bool is_mirrored;     /* the round trip is A itself, as for a body and its image */
    double sign;          /* s */
} MultipoleBlock;

static inline double multipole_sign(MultipolePair pair) {
    return pair.is_neumann[0] == pair.is_neumann[1] ? 1 : -1;
}

/* The block's log det, or the slope of that if it has slopes. */
double multipole_block_value(const MultipoleBlock *block);

/* How many orders, from 0 up, a body needs. */
int multipole_order_count(double radius, double gap, MultipoleQuery query);

/* In these the first radius is the smaller one. */
double multipole_spheres_xi(MultipolePair pair, MultipoleQuery query);
double multipole_circles_xi(MultipolePair pair, MultipoleQuery query);
double multipole_wave_phase(MultipolePair pair, double k); /* Im Xi(k) */

/* For the normalised Legendre functions of azimuthal order m,
 * x P_l = coupling(l + 1) P_(l+1) + coupling(l) P_(l-1). */
static inline double legendre_coupling(double l, double m) {
    return sqrt(fabs((l * l - m * m) / (4 * l * l - 1)));
}

#endif
