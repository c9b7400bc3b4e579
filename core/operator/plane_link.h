/* Links through a plane that is no mirror, as sums over plane waves. */
#ifndef CASIMIR_OPERATOR_PLANE_LINK_H
#define CASIMIR_OPERATOR_PLANE_LINK_H

#include "assembly/plane/plane_block.h"
#include "operator/arrangement.h"

/* As those of free_link.h. */
bool plane_link_assemble(const Link *link, Team *team, PlaneBlock *block);
bool plane_link_add_gradients(const Link *link, const PlaneBlock *block, const HMatrix *weights);

#endif
