/* The product that factoring and solving spend their time in, for AVX-512. Distributions ship
 * OpenBLAS builds that run newer processors at a third to two thirds of this rate. */
#ifndef CASIMIR_BASE_MULTIPLY_AVX512_H
#define CASIMIR_BASE_MULTIPLY_AVX512_H

#include "base/matrix.h"

/* c += alpha op(a) op(b). False, with nothing done, if memory ran out. */
bool multiply_avx512(double alpha, Matrix a, Transpose a_form, Matrix b, Transpose b_form,
                     Matrix c);

#endif
