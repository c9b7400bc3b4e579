/* A matrix as a sum of leaf blocks, each dense or of low rank: the leaves of an H-matrix. */
#ifndef CASIMIR_LINALG_BLOCK_MATRIX_H
#define CASIMIR_LINALG_BLOCK_MATRIX_H

#include <stdint.h>

#include "linalg/matrix.h"

typedef struct LeafBlock {
    const uint32_t *indices[2]; /* of its rows and of its columns; borrowed */
    size_t counts[2];
    Matrix entries;      /* no data if it is of low rank */
    Matrix factors[2];   /* it is then factors[0]^T factors[1] */
    bool adds_transpose; /* in a symmetric matrix, it stands for its mirror image too */
} LeafBlock;

typedef struct BlockMatrix {
    LeafBlock *leaves;
    size_t count;
} BlockMatrix;

/* product += op(matrix) vectors. False if memory ran out. */
bool block_matrix_apply(const BlockMatrix *matrix, Transpose form, Matrix vectors, Matrix product);

void block_matrix_destroy(BlockMatrix *matrix);

#endif
