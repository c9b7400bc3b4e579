/* What the parts of the Mie solver share.
 *
 * Xi is the sum over the azimuthal order m of log det(1 - M), where M is the round trip of the
 * electric and magnetic waves of the orders l >= max(m, 1). In terms of the normalised Legendre
 * functions at x >= 1, their shares of the two polarizations of a plane wave are
 *
 *   tau_l = sqrt(x^2 - 1) P_l' / sqrt(l (l + 1)),   pi_l = m P_l / sqrt((x^2 - 1) l (l + 1)).
 *
 * An electric wave has tau of TM and pi of TE, and a magnetic one the reverse. All waves are scaled
 * by the root of Dirichlet's T_l, as in multipole_translation.h. In a matrix each l has its
 * electric row and then its magnetic one. */
#ifndef CASIMIR_TESTS_MIE_BLOCKS_H
#define CASIMIR_TESTS_MIE_BLOCKS_H

#include "mie.h"
#include "multipole_translation.h"

/* A material at one wavenumber. A perfect conductor has an infinite kappa. */
typedef struct MieResponse {
    double inverse_epsilon, mu, kappa;
} MieResponse;

MieResponse mie_response(const CasimirMaterial *material, double k);

/* One wavenumber. The query's k is the medium's kappa. */
typedef struct MieProblem {
    const MiePair *pair;
    double k;
    MieResponse medium;
    MultipoleQuery query;
} MieProblem;

/* Mie's coefficients of a sphere over Dirichlet's T_l, for l < count: 2 count numbers, with the
 * signs that make both positive for a perfect conductor. The caller frees them. */
double *mie_coefficients(const MieProblem *problem, int body, int count);

/* A sum over m. */
typedef struct MieSum {
    MieValue total;
    double magnitude, last;
} MieSum;

/* Adds the block M = diag(coefficients) trip, of order n. `change` is the slope of `trip` or NULL.
 * Overwrites both. Returns whether the next m is needed. */
bool mie_add_block(const MieProblem *problem, int m, int n, const double *coefficients,
                   double *trip, double *change, MieSum *sum);

/* In the first, the first sphere is the smaller one. */
MieValue mie_spheres_xi(const MieProblem *problem);
MieValue mie_plane_xi(const MieProblem *problem);

#endif
