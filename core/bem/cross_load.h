/* How a cross block changes as its first surface moves rigidly. */
#ifndef CASIMIR_BEM_CROSS_LOAD_H
#define CASIMIR_BEM_CROSS_LOAD_H

#include "bem/cross_block.h"

/* Derivatives by a shift, and by a turn about the frame's origin. */
typedef struct Load {
    Vec3 shift, turn;
} Load;

/* The derivatives of trace(left^T block right). The job is the one that made the block. */
bool cross_block_load(const CrossJob *job, const CrossBlock *block, Matrix left, Matrix right,
                      Load *load);

#endif
