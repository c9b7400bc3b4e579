/* The product that factoring and solving spend their time in. Distributions ship OpenBLAS builds
 * that run processors with AVX-512 at a third to two thirds of this rate. With AVX2 it spares most
 * of the copying, which counts where a product has few columns. */
#ifndef CASIMIR_LINALG_BACKEND_MULTIPLY_H
#define CASIMIR_LINALG_BACKEND_MULTIPLY_H

#include "linalg/matrix.h"

enum { PRODUCT_BLOCK = 256 };

/* c = alpha op(a) op(b), plus c if it `adds`. If the other factor is a square of at most
 * PRODUCT_BLOCK rows, c may be a or b itself. */
typedef struct MatrixProduct {
    double alpha;
    Matrix a, b, c;
    Transpose a_form, b_form;
    bool adds;
    bool b_is_upper; /* op(b) is such a square, with zeros below its diagonal */
} MatrixProduct;

/* False, with nothing done, if memory ran out. */
bool multiply_avx2(const MatrixProduct *product);
bool multiply_avx512(const MatrixProduct *product);

#endif
