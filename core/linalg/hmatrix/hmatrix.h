/* Hierarchical matrices (H-matrices; Hackbusch, 1999): a tree of blocks, whose leaves are dense
 * between clusters of dofs that lie close, and of low rank between all others.
 *
 * Both clusters of a block are split at once, and a cluster that is a leaf counts as its own only
 * child. So blocks of one generation always fit each other in a product. */
#ifndef CASIMIR_LINALG_HMATRIX_HMATRIX_H
#define CASIMIR_LINALG_HMATRIX_HMATRIX_H

#include "base/ball.h"
#include "linalg/matrix.h"

/* Consecutive dofs. The signs S of a factor are 1 on its leading `positives`, and then -1. */
typedef struct DofCluster {
    size_t size, positives;
    Ball ball;
    size_t child_count; /* never 1 */
    const struct DofCluster *children;
} DofCluster;

/* An absent block is one that nobody needs, as above the diagonal of a symmetric matrix. */
typedef enum HKind { H_ABSENT, H_SPLIT, H_DENSE, H_LOW_RANK } HKind;

/* Each pair is for the rows and then the columns. */
typedef struct HMatrix {
    HKind kind;
    size_t firsts[2]; /* within its parent */
    size_t sizes[2], positives[2];
    size_t counts[2];         /* of its children; 1 in a leaf */
    struct HMatrix *children; /* row by row */
    Matrix entries;           /* no data while they are zero */
    Matrix factors[2];        /* a block of low rank is factors[0] factors[1]^T */
} HMatrix;

/* Zeroed. False if memory ran out; these must be destroyed either way. */
bool hmatrix_create(const DofCluster *rows, const DofCluster *columns, HMatrix *matrix);
bool hmatrix_copy(const HMatrix *from, HMatrix *to);

/* Leaves it absent, in its place. */
void hmatrix_destroy(HMatrix *matrix);

/* Leaves that borrow their numbers, and are not to be destroyed. */
HMatrix hmatrix_of_entries(Matrix entries);
HMatrix hmatrix_of_factors(Matrix left, Matrix right);

static inline HMatrix *hmatrix_child(const HMatrix *matrix, size_t row, size_t column) {
    return matrix->kind == H_SPLIT ? &matrix->children[row * matrix->counts[1] + column]
                                   : (HMatrix *)matrix;
}

/* Those of the vectors' rows that match one side of a child. */
static inline Matrix hmatrix_rows_for(const HMatrix *child, int side, Matrix vectors) {
    return matrix_rows(vectors, child->firsts[side], child->sizes[side]);
}

static inline bool hmatrix_is_zero(const HMatrix *matrix) {
    return matrix->kind != H_SPLIT && !matrix->entries.data && matrix->factors[0].columns == 0;
}

/* Gives a dense leaf its entries, if it has none yet. False if memory ran out. */
bool hmatrix_fill(HMatrix *leaf);

/* An entry of a square's diagonal. NULL if memory ran out. */
double *hmatrix_diagonal(HMatrix *square, size_t index);

typedef enum Triangle { LOWER, UPPER } Triangle;

/* Makes all blocks on the other side of a square's diagonal absent. */
void hmatrix_keep_triangle(HMatrix *square, Triangle triangle);

/* Makes a square symmetric from its upper triangle. Its lower blocks must be absent. False if
 * memory ran out. */
bool hmatrix_mirror_upper(HMatrix *square);

/* In place. False if memory ran out. */
bool hmatrix_transpose(HMatrix *matrix);

/* Multiplies each row, and each column, by its scale. */
void hmatrix_scale(HMatrix *matrix, const double *row_scales, const double *column_scales);

/* product += alpha op(matrix) vectors */
void hmatrix_apply(double alpha, const HMatrix *matrix, Transpose form, Matrix vectors,
                   Matrix product);

/* The same for a symmetric matrix that has kept its lower blocks. */
void hmatrix_apply_symmetric(const HMatrix *lower, Matrix vectors, Matrix product);

/* vectors = inv(op(L)) vectors, for a factor whose leaves on the diagonal are inverted. */
void hmatrix_solve(const HMatrix *lower, Transpose form, Matrix vectors);

#endif
