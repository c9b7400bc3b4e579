/* Links by the free Green's function: between two bodies, or to one's image in a mirror. */
#ifndef CASIMIR_OPERATOR_FREE_LINK_H
#define CASIMIR_OPERATOR_FREE_LINK_H

#include "assembly/cross_block.h"
#include "operator/arrangement.h"

/* Each is false if memory ran out. The block must be destroyed either way. */
bool free_link_assemble(const Link *link, Team *team, CrossBlock *block);

/* The same into an H-matrix. */
bool free_link_add_to(const Link *link, LeafSink sink);

/* Adds the gradients of the sum of weights_ij block_ij, and of its transpose in C. With no block,
 * the leaves are made again. */
bool free_link_add_gradients(const Link *link, const CrossBlock *block, const HMatrix *weights);

#endif
