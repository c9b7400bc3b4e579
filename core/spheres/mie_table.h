/* A sphere's amplitude, from the orders of mie.h.
 *
 * Between two waves whose directions have the product z >= 1, the amplitude is made of
 *
 *   scalar:           sum of (2 l + 1) f_l i_l / (x k_l) P_l(z),
 *   electromagnetic:  sum of (2 l + 1) / (l (l + 1)) f_l i_l / (x k_l) P_l'(z) / x^2,
 *                     and the same with P_l''(z) / x^4, for electric and magnetic f_l.
 *
 * Each is finite at x = 0, grows like exp(y) with y = x sqrt(2 (z + 1)), and is otherwise smooth in
 * log(y - 2 x + 1). It is summed at a few hundred places, and interpolated. */
#ifndef CASIMIR_SPHERES_MIE_TABLE_H
#define CASIMIR_SPHERES_MIE_TABLE_H

#include "spheres/lanes.h"
#include "spheres/mie.h"

/* The lanes of an amplitude. A scalar field has only the first. */
enum { ELECTRIC_FIRST, ELECTRIC_SECOND, MAGNETIC_FIRST, MAGNETIC_SECOND };

/* Chebyshev series of the sums times exp(-y), on panels in the rise y - 2 x: the first from 0 to
 * `width`, and each further one up to twice its start. */
typedef struct MieTable {
    double width;
    size_t panel_count, term_count;
    Lanes *coefficients; /* owned; NULL if memory ran out */
} MieTable;

/* Serves rises up to the greatest, with relative errors below exp(-depth). */
MieTable mie_table_create(const ScattererPair *pair, size_t body, double k, double greatest_rise,
                          double depth);

void mie_table_evaluate(const MieTable *table, size_t count, const double *rises, Lanes *sums);

#endif
