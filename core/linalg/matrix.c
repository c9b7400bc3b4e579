#include "linalg/matrix.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/isa.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "linalg/backend/multiply.h"

/* Vector loops over a matrix in the cache gain from its alignment. A larger one gains more from
 * pages that stay untouched. */
enum { MOST_ALIGNED_ENTRIES = 1 << 16 };

Matrix matrix_create(size_t rows, size_t columns) {
    if (rows * columns > MOST_ALIGNED_ENTRIES)
        return (Matrix){array_create(rows * columns, sizeof(double)), rows, columns, rows};
    Matrix matrix = matrix_allocate(rows, columns);
    if (matrix.data)
        memset(matrix.data, 0, rows * columns * sizeof(double));
    return matrix;
}

Matrix matrix_allocate(size_t rows, size_t columns) {
    size_t lines = rows * columns * sizeof(double) / CACHE_LINE + 1;
    return (Matrix){aligned_alloc(CACHE_LINE, lines * CACHE_LINE), rows, columns, rows};
}

Matrix matrix_identity(size_t size) {
    Matrix made = matrix_create(size, size);
    for (size_t i = 0; made.data && i < size; i++)
        *matrix_at(made, i, i) = 1;
    return made;
}

void matrix_destroy(Matrix *matrix) {
    free(matrix->data);
    *matrix = (Matrix){0};
}

bool matrix_widen(Matrix *matrix, size_t added) {
    size_t entries = matrix->stride * (matrix->columns + added);
    double *data = realloc(matrix->data, (entries + 1) * sizeof *data);
    if (!data)
        return false;
    matrix->data = data;
    matrix->columns += added;
    matrix_clear(matrix_columns(*matrix, matrix->columns - added, added));
    return true;
}

void matrix_clear(Matrix m) {
    for (size_t j = 0; j < m.columns; j++)
        memset(matrix_at(m, 0, j), 0, m.rows * sizeof(double));
}

void matrix_copy(Matrix from, Matrix to) {
    for (size_t j = 0; j < from.columns; j++)
        memcpy(matrix_at(to, 0, j), matrix_at(from, 0, j), from.rows * sizeof(double));
}

/* In strips, whose cache lines are used up while they are at hand. */
void matrix_transpose(Matrix from, Matrix to) {
    const size_t strip = 16;
    for (size_t first = 0; first < from.columns; first += strip)
        for (size_t i = 0; i < from.rows; i++)
            for (size_t j = first; j < min_size(first + strip, from.columns); j++)
                *matrix_at(to, j, i) = *matrix_at(from, i, j);
}

void matrix_scale(Matrix m, double factor) {
    for (size_t j = 0; m.rows > 0 && j < m.columns; j++)
        cblas_dscal((int)m.rows, factor, matrix_at(m, 0, j), 1);
}

void matrix_scale_rows(Matrix m, const double *factors) {
    for (size_t j = 0; j < m.columns; j++)
        for (size_t i = 0; i < m.rows; i++)
            *matrix_at(m, i, j) *= factors[i];
}

void matrix_gather_rows(Matrix from, const uint32_t *indices, Matrix to) {
    for (size_t j = 0; j < to.columns; j++) {
        const double *source = matrix_at(from, 0, j);
        double *column = matrix_at(to, 0, j);
        for (size_t i = 0; i < to.rows; i++)
            column[i] = source[indices[i]];
    }
}

double matrix_dot(Matrix a, Matrix b) {
    double sum = 0;
    for (size_t j = 0; j < a.columns; j++)
        sum += cblas_ddot((int)a.rows, matrix_at(a, 0, j), 1, matrix_at(b, 0, j), 1);
    return sum;
}

static enum CBLAS_TRANSPOSE blas_form(Transpose form) {
    return form == AS_IS ? CblasNoTrans : CblasTrans;
}

/* BLAS refuses a stride of 0, which an empty matrix has. */
static int stride_of(Matrix m) {
    return m.stride ? (int)m.stride : 1;
}

/* False if it is left to BLAS. Packing repays itself only on products of some size. */
static bool multiply_here(const MatrixProduct *product, size_t inner) {
#ifdef __x86_64__
    /* Processors with only AVX2 have small caches, for which BLAS blocks wider products better. */
    const size_t widest_for_avx2 = 128;
    if (product->c.rows < 16 || product->c.columns < 6 || inner < 12)
        return false;
    if (isa_chosen() == ISA_AVX2)
        return product->c.columns <= widest_for_avx2 && multiply_avx2(product);
    return isa_chosen() == ISA_AVX512 && multiply_avx512(product);
#else
    (void)product, (void)inner;
    return false;
#endif
}

void matrix_multiply(double alpha, Matrix a, Transpose a_form, Matrix b, Transpose b_form,
                     double beta, Matrix c) {
    size_t inner = a_form == AS_IS ? a.columns : a.rows;

    if (c.rows == 0 || c.columns == 0 ||
        ((beta == 0 || beta == 1) &&
         multiply_here(&(MatrixProduct){alpha, a, b, c, a_form, b_form, beta == 1, false}, inner)))
        return;
    if (c.columns == 1 && b_form == AS_IS && inner > 0)
        cblas_dgemv(CblasColMajor, blas_form(a_form), (int)a.rows, (int)a.columns, alpha, a.data,
                    stride_of(a), b.data, 1, beta, c.data, 1);
    else
        cblas_dgemm(CblasColMajor, blas_form(a_form), blas_form(b_form), (int)c.rows,
                    (int)c.columns, (int)inner, alpha, a.data, stride_of(a), b.data, stride_of(b),
                    beta, c.data, stride_of(c));
}

bool matrix_eliminate(Matrix square, size_t first, size_t count, double sign) {
    size_t end = first + count, rest = square.rows - end;
    Matrix pivots = matrix_block(square, first, first, count, count),
           below = matrix_block(square, end, first, rest, count);
    if (sign < 0)
        matrix_scale(pivots, -1);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)count, pivots.data, stride_of(pivots)) != 0)
        return false;
    /* LAPACK passes NaN; any NaN in the factor reaches a later pivot. */
    for (size_t i = 0; i < count; i++)
        if (!isfinite(*matrix_at(pivots, i, i)))
            return false;
    if (count == 0 || rest == 0)
        return true;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, (int)rest,
                (int)count, sign, pivots.data, (int)pivots.stride, below.data, (int)below.stride);
    matrix_multiply(-sign, below, AS_IS, below, TRANSPOSED, 1,
                    matrix_block(square, end, end, rest, rest));
    return true;
}

void matrix_invert_lower(Matrix square) {
    for (size_t j = 1; j < square.columns; j++)
        matrix_clear(matrix_block(square, 0, j, j, 1));
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', (int)square.rows, square.data,
                        stride_of(square));
}

void matrix_apply_lower(Matrix lower, Transpose form, Matrix block) {
    if (lower.rows > PRODUCT_BLOCK ||
        !multiply_here(&(MatrixProduct){1, lower, block, block, form, AS_IS, false, false},
                       lower.rows))
        cblas_dtrmm(CblasColMajor, CblasLeft, CblasLower, blas_form(form), CblasNonUnit,
                    (int)block.rows, (int)block.columns, 1, lower.data, stride_of(lower),
                    block.data, stride_of(block));
}

void matrix_apply_lower_to_rows(Matrix lower, Transpose form, Matrix block) {
    if (lower.rows > PRODUCT_BLOCK ||
        !multiply_here(
            &(MatrixProduct){1, block, lower, block, AS_IS, form, false, form == TRANSPOSED},
            lower.rows))
        cblas_dtrmm(CblasColMajor, CblasRight, CblasLower, blas_form(form), CblasNonUnit,
                    (int)block.rows, (int)block.columns, 1, lower.data, stride_of(lower),
                    block.data, stride_of(block));
}

void matrix_solve_lower(Matrix lower, Transpose form, Matrix block) {
    /* BLAS copies all the columns that it is given, and a few stay in the cache. */
    const size_t batch = 96;
    for (size_t j = 0; lower.rows > 0 && j < block.columns; j += batch)
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, blas_form(form), CblasNonUnit,
                    (int)block.rows, (int)min_size(batch, block.columns - j), 1, lower.data,
                    (int)lower.stride, matrix_at(block, 0, j), (int)block.stride);
}

bool matrix_project_out(Matrix basis, Matrix block) {
    if (basis.columns == 0)
        return true;
    Matrix overlap = matrix_create(basis.columns, block.columns);
    if (!overlap.data)
        return false;
    matrix_multiply(1, basis, TRANSPOSED, block, AS_IS, 0, overlap);
    matrix_multiply(-1, basis, AS_IS, overlap, AS_IS, 1, block);
    matrix_destroy(&overlap);
    return true;
}

bool matrix_eigen(Matrix symmetric, bool vectors, double *values) {
    return symmetric.rows == 0 ||
           LAPACKE_dsyevd(LAPACK_COL_MAJOR, vectors ? 'V' : 'N', 'L', (int)symmetric.rows,
                          symmetric.data, (int)symmetric.stride, values) == 0;
}
