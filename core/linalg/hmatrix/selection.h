/* Chosen rows and columns of an H-matrix, such as those of two clusters of elements. */
#ifndef CASIMIR_LINALG_HMATRIX_SELECTION_H
#define CASIMIR_LINALG_HMATRIX_SELECTION_H

#include "linalg/hmatrix/hmatrix.h"

/* Those of a list of ascending indices that fall in one side of a block. */
typedef struct Selection {
    const uint32_t *indices; /* the whole list */
    size_t begin, count;
    size_t origin; /* the index of the block's first row or column */
} Selection;

static inline Selection selection_of(const uint32_t *indices, size_t count) {
    return (Selection){indices, 0, count, 0};
}

/* Within the block. */
static inline size_t selection_at(const Selection *selection, size_t i) {
    return selection->indices[selection->begin + i] - selection->origin;
}

/* Row i of `to` becomes the selection's row i of `from`. */
void selection_gather(const Selection *selection, Matrix from, Matrix to);

/* Calls visit for each leaf that the selected rows and columns meet, until it gives false. */
bool selection_visit(const HMatrix *matrix, const Selection sides[2],
                     bool (*visit)(void *context, const HMatrix *leaf, const Selection sides[2]),
                     void *context);

/* With M the selected part of the matrix: product = factor M^T, for the side 0 of the rows, or
 * factor M. So the product has a column for each index of that side. A factor with no data is
 * the identity, and only for the side 0. False if memory ran out. */
bool selection_multiply(const HMatrix *matrix, const Selection sides[2], int side, Matrix factor,
                        Matrix product);

#endif
