/* The blocks of inv(V) = inv(L^T) inv(F^T) S inv(F) inv(L) that forces need, as H-matrices. */
#ifndef CASIMIR_LOGDET_HIERARCHICAL_WEIGHTS_H
#define CASIMIR_LOGDET_HIERARCHICAL_WEIGHTS_H

#include "logdet/coupled.h"

/* Gives those on and above the diagonal of bodies, and their measured error, relative to the trace
 * of inv(V) C. False if memory ran out; destroy them either way. */
bool hierarchical_weights_find(const Coupled *coupled, HMatrix *weights, double *relative_error);

/* Takes the scales off them on the way. */
bool hierarchical_weights_hand_on(const System *system, HMatrix *weights, const Solution *solution);

#endif
