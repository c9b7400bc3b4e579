/* What hierarchical factors of the own blocks leave in Xi.
 *
 * They have inv(L) V~ inv(L^T) = S + E. That changes each eigenvalue of S K by the share q^T E q,
 * where q is its mode, and by |E q|^2 in the second order. K applied to random probes gives vectors
 * that weigh the modes as Xi does, so E is measured on those. */
#ifndef CASIMIR_LOGDET_FACTOR_ERROR_H
#define CASIMIR_LOGDET_FACTOR_ERROR_H

#include "logdet/system.h"

/* The relative error, from stacked responses K z. NaN if memory ran out. */
double factor_error_on(const System *system, Matrix responses);

/* The same from probes of its own, for a system whose couplings are at hand. */
double factor_error(System *system);

/* Takes the first order of E out of a body's densities X = inv(L^T) Q, where the orthonormal basis
 * Q has its columns with S = 1 first. Returns the relative error that they then leave in Xi at any
 * pose, or NaN if memory ran out. */
double factor_error_correct(const OwnBlock *own, Matrix basis, size_t positive_count,
                            Matrix densities);

#endif
