/* The unknowns of continuous Lagrange bases: elements share those on their corners and edges. */
#ifndef CASIMIR_BEM_NUMBERING_H
#define CASIMIR_BEM_NUMBERING_H

#include "geometry/surface.h"

/* Numbers the unknowns as they first appear in the elements taken in this order, and fills
 * unknowns[element][function]. With no order and no array it only counts. 0 if memory ran out. */
size_t number_unknowns(const Surface *surface, int degree, const uint32_t *order,
                       uint32_t *unknowns);

#endif
