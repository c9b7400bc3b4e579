/* The matrix of a surface with itself. */
#ifndef CASIMIR_BEM_SELF_BLOCK_H
#define CASIMIR_BEM_SELF_BLOCK_H

#include "bem/quadrature/order.h"
#include "bem/space.h"
#include "linalg/half_matrix.h"

/* Adds the Galerkin matrix to a zeroed one. The result is the same to the bit for any number of
 * threads. An unknown whose elements are all left out gets a row of its own that couples to
 * nothing. False if memory ran out. */
bool self_block_assemble(const Integrator *integrator, const Side *side, Team *team,
                         HalfMatrix *matrix);

#endif
