/* How a cross block is cut into pieces. */
#ifndef CASIMIR_BEM_CROSS_PLAN_H
#define CASIMIR_BEM_CROSS_PLAN_H

#include "bem/cross_block.h"

/* Gives the block its pieces, with their skeletons but no entries. False if memory ran out. */
bool cross_plan(const CrossJob *job, CrossBlock *block);

/* The rule for an element of one side of a piece of low rank. */
const ElementRule *piece_rule(const CrossJob *job, const Piece *piece, int side, size_t element);

static inline const Cluster *piece_cluster(const CrossJob *job, const Piece *piece, int side) {
    return &job->sides[side].space->clusters[piece->clusters[side]];
}

#endif
