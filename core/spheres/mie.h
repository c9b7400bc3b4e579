/* How a sphere of radius R scatters a plane wave at an imaginary frequency (Mie, 1908).
 *
 * With x = kappa R, the multipole of order l is scattered with the factor -f_l i_l(x) / k_l(x),
 * where k_0 = exp(-x) / x. So f_l = 1 for a Dirichlet wall, and for a perfect conductor's magnetic
 * multipoles. */
#ifndef CASIMIR_SPHERES_MIE_H
#define CASIMIR_SPHERES_MIE_H

#include "spheres/pair.h"

/* What the sums need of the order l. */
typedef struct MieOrder {
    double growth;             /* i / k at l + 1, over x^2 i / k at l */
    double electric, magnetic; /* f_l with its weight; the first serves the scalar field */
} MieOrder;

/* For l < count. The caller frees them; NULL if memory ran out. */
MieOrder *mie_orders_create(const ScattererPair *pair, const Scatterer *sphere, double k,
                            size_t count);

#endif
