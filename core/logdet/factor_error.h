/* What hierarchical factors of the own blocks leave in Xi.
 *
 * They have inv(L) V~ inv(L^T) = S + E. That changes each eigenvalue of S K by the share q^T E q,
 * where q is its mode, and by |E q|^2 in the second order. S K applied to random probes gives
 * vectors that weigh the modes as Xi does, so E is measured on those. Where S has both signs, Xi is
 * what is left after the modes cancel, and their errors do not. */
#ifndef CASIMIR_LOGDET_FACTOR_ERROR_H
#define CASIMIR_LOGDET_FACTOR_ERROR_H

#include "logdet/system.h"

typedef struct FactorError {
    double share; /* of each mode; NaN if memory ran out */
    double
        uncancelled; /* the size that Xi has by the norm of K alone; 0 if no body has both signs */
} FactorError;

/* From stacked responses K z, where so many probes z are random on each body. */
FactorError factor_error_on(const System *system, Matrix responses, size_t probe_count);

/* The same from probes of its own, for a system whose couplings are at hand. The second spares
 * them if no factor is hierarchical. */
FactorError factor_error_probe(System *system);
FactorError factor_error(System *system);

/* The absolute error of a Xi of this magnitude. */
static inline double factor_error_in(FactorError error, double magnitude) {
    return error.share * fmax(magnitude, error.uncancelled);
}

/* Takes the first order of E out of a body's densities X = inv(L^T) Q, where the orthonormal basis
 * Q has its columns with S = 1 first. Returns the relative error that they then leave in Xi at any
 * pose, or NaN if memory ran out. */
double factor_error_correct(const OwnBlock *own, Matrix basis, size_t positive_count,
                            Matrix densities);

#endif
