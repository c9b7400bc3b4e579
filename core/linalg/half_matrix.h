/* A symmetric matrix, or its triangular factor, in half the memory of a square.
 *
 * The lower triangle is cut into panels of columns. A panel holds its square on the diagonal and
 * all rows below it, column-major, so that every operation is level-3 BLAS. Threads take panels in
 * order and each calls a one-thread BLAS: results do not depend on their number. */
#ifndef CASIMIR_LINALG_HALF_MATRIX_H
#define CASIMIR_LINALG_HALF_MATRIX_H

#include "base/team.h"
#include "linalg/matrix.h"

typedef struct HalfMatrix {
    size_t size, panel_count;
    int width_bits; /* a panel is 1 << width_bits columns wide */
    double *data;
} HalfMatrix;

/* Zeroed. Its data is NULL if memory ran out. */
HalfMatrix half_matrix_create(size_t size, Team *team);
void half_matrix_destroy(HalfMatrix *matrix);

/* Indexed by row, for rows from `column` on. */
static inline double *half_matrix_column(const HalfMatrix *m, size_t column) {
    size_t width = (size_t)1 << m->width_bits, first = column & ~(width - 1);
    size_t before = first * m->size - first * (first - width) / 2;
    return m->data + before + (column - first) * (m->size - first) - first;
}

/* Adds a smaller one on the diagonal, from the row and column `first` on. */
void half_matrix_add(const HalfMatrix *square, size_t first, HalfMatrix *matrix);

/* product = matrix * block, before factoring. */
void half_matrix_multiply(const HalfMatrix *matrix, Matrix block, Matrix product);

/* x^T matrix x for each column x of the block, before factoring. False if memory ran out. */
bool half_matrix_energies(const HalfMatrix *matrix, Matrix block, Team *team, double *energies);

/* For one row of L, sums over the entries left of its diagonal. */
typedef struct Deficit {
    double of_signed_squares, of_squares; /* of S_jj L_ij^2, and of L_ij^2 */
} Deficit;

/* Replaces the matrix by L, where L S L^T is the matrix, but with the squares on the diagonal
 * inverted. `signs` is the diagonal of S, or NULL for Cholesky's factor. `deficits` is NULL, or
 * gets one for each row. False if a pivot has the wrong sign. */
bool half_matrix_factor(HalfMatrix *matrix, const double *signs, Team *team, Deficit *deficits);

/* block = inv(L) block, or inv(L^T) block. */
void half_matrix_solve(const HalfMatrix *factor, Transpose form, Matrix block, Team *team);

/* The second of those, for a block that is zero past so many rows. */
void half_matrix_solve_leading(const HalfMatrix *factor, size_t rows, Matrix block, Team *team);

/* The whole of inv(L S L^T). Its data is NULL if memory ran out. */
Matrix half_matrix_invert(const HalfMatrix *factor, const double *signs, Team *team);

#endif
