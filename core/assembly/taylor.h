/* Taylor's series of g about the centres of two clusters that are far apart beside their sizes.
 *
 * Neutral bodies of radius R at a distance d are coupled by (R / d)^2 of g, which values of g lose
 * to rounding. Their multipole moments do not: each is integrated at its own size. */
#ifndef CASIMIR_ASSEMBLY_TAYLOR_H
#define CASIMIR_ASSEMBLY_TAYLOR_H

#include "assembly/cross_block.h"
#include "assembly/gradient.h"

/* In three variables, up to this order. */
static inline size_t monomial_count(int order) {
    return (size_t)((order + 1) * (order + 2) * (order + 3) / 6);
}

/* Sets the pair's orders; false if they would be too high. */
bool taylor_choose_orders(const CrossJob *job, ClusterPair *pair);

/* A row for each monomial a^alpha / alpha!, with a = (x - centre) / radius, and a column for each
 * point, times its weight. */
Matrix taylor_tabulate(const CrossJob *job, const ClusterPair *pair, int side, const Points *points,
                       double *room);

/* Replaces columns of one side's moments by the coefficients that the other's then have. False if
 * memory ran out. */
bool taylor_translate(const CrossJob *job, const ClusterPair *pair, int from, Matrix *factor);

/* Of trace(left^T right) by the motion of the first side, about the frame's origin. `right` holds
 * that side's moments, and `left` their coefficients. */
Gradient taylor_gradient(const CrossJob *job, const ClusterPair *pair, Matrix left, Matrix right);

#endif
