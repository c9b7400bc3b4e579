/* Links by the free Green's function: between two bodies, or to one's image in a mirror. */
#ifndef CASIMIR_OPERATOR_FREE_LINK_H
#define CASIMIR_OPERATOR_FREE_LINK_H

#include "assembly/cross_block.h"
#include "operator/arrangement.h"

/* Each is false if memory ran out. The block must be destroyed either way. */
bool free_link_assemble(const Link *link, Team *team, CrossBlock *block);

/* Adds the gradients of trace(vectors[0]^T block vectors[1]), and of its transpose in C. */
bool free_link_add_gradients(const Link *link, const CrossBlock *block, const Matrix vectors[2]);

#endif
