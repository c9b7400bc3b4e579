/* The matrix of a surface with itself. */
#ifndef CASIMIR_ASSEMBLY_OWN_BLOCK_H
#define CASIMIR_ASSEMBLY_OWN_BLOCK_H

#include "assembly/quadrature/order.h"
#include "linalg/half_matrix.h"
#include "space/space.h"

/* Adds the Galerkin matrices of some symmetric forms, each with its integrator, to a zeroed matrix.
 * The result is the same to the bit for any number of threads. False if memory ran out. */
bool own_block_assemble(const Integrator *integrators, size_t count, const Space *space, Team *team,
                        HalfMatrix *matrix);

#endif
