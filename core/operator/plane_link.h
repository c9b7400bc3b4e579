/* Links through a plane of real materials, which has no image. */
#ifndef CASIMIR_OPERATOR_PLANE_LINK_H
#define CASIMIR_OPERATOR_PLANE_LINK_H

#include "assembly/plane/plane_block.h"
#include "linalg/hmatrix/add_leaves.h"
#include "operator/arrangement.h"

/* As those of free_link.h. */
bool plane_link_assemble(const Link *link, Team *team, PlaneBlock *block);
/* The block keeps only its waves, for the gradients. It may hold earlier ones. */
bool plane_link_add_to(const Link *link, PlaneBlock *block, LeafSink sink);
bool plane_link_add_gradients(const Link *link, const PlaneBlock *block, const HMatrix *weights);

#endif
