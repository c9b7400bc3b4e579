/* Column-major dense matrices over BLAS and LAPACK. */
#ifndef CASIMIR_LINALG_MATRIX_H
#define CASIMIR_LINALG_MATRIX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A view; one from matrix_create also owns its data. */
typedef struct Matrix {
    double *data;
    size_t rows, columns, stride;
} Matrix;

typedef enum Transpose { AS_IS, TRANSPOSED } Transpose;

/* Zeroed. Its data is NULL if memory ran out. */
Matrix matrix_create(size_t rows, size_t columns);
/* The same, but not zeroed, and starting on a cache line. */
Matrix matrix_allocate(size_t rows, size_t columns);
Matrix matrix_identity(size_t size);
void matrix_destroy(Matrix *matrix);

/* Adds zeroed columns at the right of an owned matrix. */
bool matrix_widen(Matrix *matrix, size_t added);

static inline double *matrix_at(Matrix m, size_t row, size_t column) {
    return m.data + column * m.stride + row;
}

static inline Matrix matrix_rows(Matrix m, size_t first, size_t count) {
    return (Matrix){m.data + first, count, m.columns, m.stride};
}

static inline Matrix matrix_columns(Matrix m, size_t first, size_t count) {
    return (Matrix){m.data + first * m.stride, m.rows, count, m.stride};
}

static inline Matrix matrix_block(Matrix m, size_t row, size_t column, size_t rows,
                                  size_t columns) {
    return matrix_rows(matrix_columns(m, column, columns), row, rows);
}

void matrix_clear(Matrix m);
void matrix_copy(Matrix from, Matrix to);
void matrix_transpose(Matrix from, Matrix to);
void matrix_scale(Matrix m, double factor);
void matrix_scale_rows(Matrix m, const double *factors);
/* Row i of `to` becomes row indices[i] of `from`. */
void matrix_gather_rows(Matrix from, const uint32_t *indices, Matrix to);
/* The sum of the products of corresponding entries. */
double matrix_dot(Matrix a, Matrix b);

/* c = alpha op(a) op(b) + beta c */
void matrix_multiply(double alpha, Matrix a, Transpose a_form, Matrix b, Transpose b_form,
                     double beta, Matrix c);

/* One step toward L S L^T, in the lower triangle of a square: factors some columns that have this
 * sign in S, and takes them off the later ones. False if a pivot has the other sign. */
bool matrix_eliminate(Matrix square, size_t first, size_t count, double sign);

/* Replaces a square by the inverse of its lower triangle, with zeros above the diagonal. */
void matrix_invert_lower(Matrix square);

/* block = op(lower) block, and block = block op(lower), for a square with zeros above its diagonal.
 */
void matrix_apply_lower(Matrix lower, Transpose form, Matrix block);
void matrix_apply_lower_to_rows(Matrix lower, Transpose form, Matrix block);

/* block = inv(op(lower)) block */
void matrix_solve_lower(Matrix lower, Transpose form, Matrix block);

/* Removes from `block` its part in the span of the orthonormal columns of `basis`. */
bool matrix_project_out(Matrix basis, Matrix block);

/* The ascending eigenvalues of a symmetric matrix, from its lower triangle. The matrix is
 * overwritten, with its eigenvectors if they are wanted. */
bool matrix_eigen(Matrix symmetric, bool vectors, double *values);

#endif
