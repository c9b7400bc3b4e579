/* The LAPACK routines in use, called in OpenBLAS itself. LAPACKE's wrappers would load four more
 * libraries, which takes a tenth of a short job's time.
 *
 * Matrices are stored by columns, and of a symmetric one only the lower triangle is read. Routines
 * that iterate also fail for NaN, and for lack of memory. */
#ifndef CASIMIR_LINALG_LAPACK_H
#define CASIMIR_LINALG_LAPACK_H

#include <complex.h>
#include <stdbool.h>

#include "linalg/matrix.h"

/* Cholesky's factor, in place. Gives 0, or the number, from 1, of the pivot that is not positive.
 * NaN may pass. */
int lapack_dpotrf(Matrix symmetric);
/* The same with pivoting, until no pivot above `least` is left. Gives their number. `order` gets
 * the columns, from 1, and `work` has two numbers for each. */
int lapack_dpstrf(Matrix symmetric, double least, int *order, double *work);
/* The inverse, in place. */
void lapack_dtrtri(Matrix lower);

/* The eigenvalues of a tridiagonal matrix, ascending, in place of its diagonal. */
void lapack_dsterf(int size, double *diagonal, double *beside);
/* Ascending eigenvalues, and if asked the vectors in place of the matrix. */
bool lapack_dsyevd(Matrix symmetric, bool vectors, double *values);
/* The same of A x = lambda B x, with vectors, for a positive B. */
bool lapack_dsygv(Matrix a, Matrix b, double *values);

/* Complex matrices have no gaps between their columns, unless a stride is given. */

/* LU factors, in place. False if the matrix is singular. */
bool lapack_zgetrf(size_t size, double complex *square, int *pivots);
void lapack_zgetrs(size_t size, const double complex *factors, const int *pivots, size_t count,
                   double complex *columns, size_t stride);
/* Replaces a matrix by the Q of its QR factors. */
bool lapack_zgeqrf_zungqr(size_t rows, size_t count, double complex *columns);
/* The eigenvalues alone. The matrix is lost. */
bool lapack_zgeev(size_t size, double complex *square, double complex *values);

#endif
