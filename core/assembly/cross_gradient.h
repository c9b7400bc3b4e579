/* How a cross block changes as its first surface moves rigidly. */
#ifndef CASIMIR_ASSEMBLY_CROSS_GRADIENT_H
#define CASIMIR_ASSEMBLY_CROSS_GRADIENT_H

#include "assembly/cross_block.h"
#include "assembly/gradient.h"

/* Of trace(left^T block right), about the frame's origin. The job is the one that made the block.
 */
bool cross_block_gradient(const CrossJob *job, const CrossBlock *block, Matrix left, Matrix right,
                          Gradient *gradient);

#endif
