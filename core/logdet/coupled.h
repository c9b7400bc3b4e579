/* An H-matrix over all bodies of a system, in the scaled dofs of their hierarchical factors, and
 * the probes that measure its errors. Both files of the hierarchical method work on it. */
#ifndef CASIMIR_LOGDET_COUPLED_H
#define CASIMIR_LOGDET_COUPLED_H

#include "linalg/hmatrix/sweep.h"
#include "logdet/solution.h"

/* Each probe is random on one body and zero on the others, so that the blocks between bodies, which
 * have no trace, add no noise to one. There are so many for each body. */
enum { PROBES_PER_BODY = 16 };

typedef struct Coupled {
    System *system;
    DofCluster root;
    HMatrix matrix; /* first the upper blocks of C; at last F, with F S F^T = S + K */
    Truncation truncation;
    Matrix probes, densities, potentials, responses; /* z, inv(L^T) z, C of that, and K z */
} Coupled;

/* A lone body is the root itself. */
static inline HMatrix *coupled_block(const System *system, const HMatrix *whole, size_t row,
                                     size_t column) {
    return system->body_count == 1 ? (HMatrix *)whole : hmatrix_child(whole, row, column);
}

static inline const HMatrix *coupled_lower(const System *system, size_t body) {
    return hierarchical_factor_lower(system->own[body]->factor);
}

/* Applies inv(op(L)) to stacked vectors. */
void coupled_solve_own(const System *system, Transpose form, Matrix stacked);

/* Applies inv(F S F^T). */
void coupled_solve(const Coupled *coupled, Matrix stacked);

/* product += the symmetric matrix that has these blocks on and above its diagonal of bodies, times
 * the vectors. */
void coupled_apply(const System *system, const HMatrix *upper, Matrix vectors, Matrix product);

/* For each block on and above that diagonal, M becomes inv(op(L)) M inv(op(L))^T. The whole is left
 * transposed; if `lower_only`, without what then lies above its diagonal. False if memory ran out.
 */
bool coupled_sandwich(const System *system, HMatrix *upper, Transpose form, bool lower_only,
                      Truncation truncation);

/* Of a trace whose estimate by each probe is left^T right: the size of their mean, and twice its
 * standard error (Hutchinson, 1990). */
double coupled_trace_bound(Matrix left, Matrix right);

#endif
