#ifndef CASIMIR_ASSEMBLY_ENTRY_BOUNDS_H
#define CASIMIR_ASSEMBLY_ENTRY_BOUNDS_H

#include "assembly/quadrature/order.h"
#include "space/space.h"

/* A power of two s_i for each dof, such that s_i s_j bounds every partial sum of entry (i, j) of an
 * own block with these forms. NULL if memory ran out; free() it. */
double *entry_bounds(const Integrator *integrators, size_t count, const Space *space);

/* An estimate of 1 / sqrt|diagonal|, good to a small factor. The same holds. */
double *entry_scales(const Integrator *integrators, size_t count, const Space *space);

#endif
