/* The assembly's leaves lie between clusters of elements, which share dofs. An H-matrix's clusters
 * own theirs. So each leaf is cut along the H-matrix's blocks, and a block sums its pieces. */
#ifndef CASIMIR_LINALG_HMATRIX_ADD_LEAVES_H
#define CASIMIR_LINALG_HMATRIX_ADD_LEAVES_H

#include "base/team.h"
#include "linalg/block_matrix.h"
#include "linalg/hmatrix/hmatrix.h"
#include "linalg/hmatrix/low_rank.h"

typedef struct LeafSink {
    HMatrix *matrix;
    const double *scales[2]; /* by which each row and each column of the leaves is multiplied */
    Truncation truncation;
    Team *team;
    /* If not NULL, it is shown the leaves as they are, before any truncation. */
    bool (*witness)(const void *context, const BlockMatrix *leaves);
    const void *context;
} LeafSink;

/* The leaves' indices must ascend. False if memory ran out. */
bool hmatrix_add_leaves(const LeafSink *sink, const BlockMatrix *leaves);

#endif
