#include "linalg/lapack.h"

#include <lapacke.h>
#include <math.h>

#include "base/memory.h"

/* Fortran takes every number by its address. */
#define INT(value) (&(int){(int)(value)})

/* Work arrays have room for panels of this many columns, which is all that LAPACK blocks. */
enum { PANEL = 64 };

/* LAPACK refuses a stride of 0, which an empty matrix has. */
static size_t stride_of(Matrix m) {
    return m.stride ? m.stride : 1;
}

static bool triangle_has_nan(Matrix lower) {
    for (size_t j = 0; j < lower.columns; j++)
        for (size_t i = j; i < lower.rows; i++)
            if (isnan(*matrix_at(lower, i, j)))
                return true;
    return false;
}

static bool has_nan(const double complex *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (isnan(creal(numbers[i])) || isnan(cimag(numbers[i])))
            return true;
    return false;
}

int lapack_dpotrf(Matrix symmetric) {
    int info;
    LAPACK_dpotrf("L", INT(symmetric.rows), symmetric.data, INT(stride_of(symmetric)), &info);
    return info;
}

int lapack_dpstrf(Matrix symmetric, double least, int *order, double *work) {
    int rank, info;
    LAPACK_dpstrf("L", INT(symmetric.rows), symmetric.data, INT(stride_of(symmetric)), order, &rank,
                  &least, work, &info);
    return rank;
}

void lapack_dtrtri(Matrix lower) {
    int info;
    LAPACK_dtrtri("L", "N", INT(lower.rows), lower.data, INT(stride_of(lower)), &info);
}

void lapack_dsterf(int size, double *diagonal, double *beside) {
    int info;
    LAPACK_dsterf(&size, diagonal, beside, &info);
}

bool lapack_dsyevd(Matrix symmetric, bool vectors, double *values) {
    size_t size = symmetric.rows, integer_count = 3 + 5 * size,
           work_count = 1 + (6 + PANEL + (vectors ? 2 * size : 0)) * size;
    double *work = array_create(work_count, sizeof *work);
    int *integers = array_create(integer_count, sizeof *integers), info = -1;
    if (work && integers && !triangle_has_nan(symmetric))
        LAPACK_dsyevd(vectors ? "V" : "N", "L", INT(size), symmetric.data,
                      INT(stride_of(symmetric)), values, work, INT(work_count), integers,
                      INT(integer_count), &info);
    free(work);
    free(integers);
    return info == 0;
}

bool lapack_dsygv(Matrix a, Matrix b, double *values) {
    size_t work_count = 1 + (3 + PANEL) * a.rows;
    double *work = array_create(work_count, sizeof *work);
    int info = -1;
    if (work && !triangle_has_nan(a) && !triangle_has_nan(b))
        LAPACK_dsygv(INT(1), "V", "L", INT(a.rows), a.data, INT(stride_of(a)), b.data,
                     INT(stride_of(b)), values, work, INT(work_count), &info);
    free(work);
    return info == 0;
}

bool lapack_zgetrf(size_t size, double complex *square, int *pivots) {
    int info;
    LAPACK_zgetrf(INT(size), INT(size), square, INT(size), pivots, &info);
    return info == 0;
}

void lapack_zgetrs(size_t size, const double complex *factors, const int *pivots, size_t count,
                   double complex *columns, size_t stride) {
    int info;
    LAPACK_zgetrs("N", INT(size), INT(count), factors, INT(size), pivots, columns, INT(stride),
                  &info);
}

bool lapack_zgeqrf_zungqr(size_t rows, size_t count, double complex *columns) {
    size_t work_count = 1 + PANEL * count;
    double complex *work = array_create(work_count + count, sizeof *work);
    int info = -1;
    if (work && !has_nan(columns, rows * count))
        LAPACK_zgeqrf(INT(rows), INT(count), columns, INT(rows), work + work_count, work,
                      INT(work_count), &info);
    if (info == 0)
        LAPACK_zungqr(INT(rows), INT(count), INT(count), columns, INT(rows), work + work_count,
                      work, INT(work_count), &info);
    free(work);
    return info == 0;
}

bool lapack_zgeev(size_t size, double complex *square, double complex *values) {
    size_t work_count = (1 + PANEL) * (1 + PANEL + size);
    double complex *work = array_create(work_count, sizeof *work);
    double *reals = array_create(2 * size, sizeof *reals);
    int info = -1;
    if (work && reals && !has_nan(square, size * size))
        LAPACK_zgeev("N", "N", INT(size), square, INT(size), values, NULL, INT(1), NULL, INT(1),
                     work, INT(work_count), reals, &info);
    free(work);
    free(reals);
    return info == 0;
}
