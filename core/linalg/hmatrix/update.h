/* What a block of an H-matrix has yet to lose, while it is factored or solved for.
 *
 * Products are put off until they reach a block that is a leaf, or one of their own factors is of
 * low rank. All those of low rank are truncated together, and inherited by the block's children. So
 * each block is truncated once: Boerm's (2019) accumulated updates. */
#ifndef CASIMIR_LINALG_HMATRIX_UPDATE_H
#define CASIMIR_LINALG_HMATRIX_UPDATE_H

#include "linalg/hmatrix/hmatrix.h"
#include "linalg/hmatrix/low_rank.h"

/* left right^T, or left right; with the signs S between them, if it is signed. */
typedef struct BlockProduct {
    const HMatrix *left, *right;
} BlockProduct;

typedef struct Update {
    HMatrix *block;
    Transpose right_form; /* of all products */
    bool is_signed;
    BlockProduct *products;
    size_t count, capacity;
    Matrix sum[2]; /* the block is to lose sum[0] sum[1]^T as well */
    bool owns_sum;
} Update;

/* All give false if memory ran out. The update must be destroyed either way. */
bool update_add(Update *update, BlockProduct product);

/* The share of a settled update that falls to one child of its block. It borrows from the parent.
 */
bool update_inherit(const Update *parent, size_t row, size_t column, Update *child);

/* Takes it off a block that is a leaf. For any other, sums up the products of low rank. */
bool update_settle(Update *update, Truncation truncation);

void update_destroy(Update *update);

#endif
