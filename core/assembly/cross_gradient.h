/* How a cross block changes as its first surface moves rigidly. */
#ifndef CASIMIR_ASSEMBLY_CROSS_GRADIENT_H
#define CASIMIR_ASSEMBLY_CROSS_GRADIENT_H

#include "assembly/cross_block.h"
#include "assembly/gradient.h"

/* Adds that of the sum of weights_ij block_ij, by the motion of the first side and about the origin
 * of its layout. The job is the one that made the block, or this batch of it. False if memory ran
 * out. */
bool cross_block_gradient(const CrossJob *job, const CrossBlock *block, const HMatrix *weights,
                          Gradient *gradient);

#endif
