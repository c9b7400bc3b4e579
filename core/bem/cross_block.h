/* The matrix between two surfaces that lie apart, as pieces between pairs of clusters: of low rank
 * where that saves work, and otherwise whole. */
#ifndef CASIMIR_BEM_CROSS_BLOCK_H
#define CASIMIR_BEM_CROSS_BLOCK_H

#include "base/team.h"
#include "bem/skeleton.h"

typedef struct Piece {
    size_t clusters[2];
    double distance; /* a lower bound */
    bool low_rank;
    Matrix entries; /* if whole */
    /* If of low rank the piece is factors[0]^T factors[1], with a column for each unknown. */
    Matrix factors[2];
    Skeleton skeleton;
} Piece;

typedef struct CrossBlock {
    const Space *spaces[2]; /* of its rows and its columns */
    Piece *pieces;
    size_t count, capacity;
} CrossBlock;

typedef struct CrossJob {
    const Integrator *integrator;
    Side sides[2];
    bool for_loads; /* cross_block_load will be called */
    Team *team;
} CrossJob;

/* False if memory ran out; the block must be destroyed either way. */
bool cross_block_assemble(const CrossJob *job, CrossBlock *block);
void cross_block_destroy(CrossBlock *block);

/* product += factor op(block) vectors */
bool cross_block_apply(const CrossBlock *block, Transpose form, double factor, Matrix vectors,
                       Matrix product);

#endif
