/* The matrix by which a plane without an image joins two surfaces, or one to itself. */
#ifndef CASIMIR_ASSEMBLY_PLANE_PLANE_BLOCK_H
#define CASIMIR_ASSEMBLY_PLANE_PLANE_BLOCK_H

#include "assembly/gradient.h"
#include "assembly/plane/shell.h"
#include "linalg/block_matrix.h"
#include "linalg/hmatrix/hmatrix.h"

typedef struct PlaneBlock {
    BlockMatrix matrix;
    Shells shells;
} PlaneBlock;

/* False if memory ran out; the block must be destroyed either way. */
bool plane_block_assemble(const PlaneJob *job, PlaneBlock *block);
void plane_block_destroy(PlaneBlock *block);

/* Of the sum of weights_ij block_ij by the motion of one side, about the origin of its
 * layout. The job is the one that made the block. */
bool plane_block_gradient(const PlaneJob *job, const PlaneBlock *block, const HMatrix *weights,
                          int side, Gradient *gradient);

#endif
