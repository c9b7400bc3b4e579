#ifndef CASIMIR_ASSEMBLY_GRAM_H
#define CASIMIR_ASSEMBLY_GRAM_H

#include "assembly/quadrature/order.h"
#include "linalg/block_matrix.h"
#include "space/space.h"

/* The sparse matrix of a form's fields with themselves: the form with a delta function for g, and
 * positive coefficients. It has a leaf for each element. False if memory ran out; destroy it either
 * way. */
bool gram_assemble(const Integrator *integrator, const Space *space, BlockMatrix *gram);

#endif
