/* The product for AVX-512. */
#include <immintrin.h>

#include "linalg/backend/multiply.h"

enum { LANES = 8, TILE_COLUMNS = 8 };
typedef __m512d Vec;

static inline __mmask8 first_lanes(size_t count) {
    return (__mmask8)((1U << count) - 1);
}

static inline Vec load_first(const double *from, size_t count) {
    return _mm512_maskz_loadu_pd(first_lanes(count), from);
}

static inline void store_first(double *to, size_t count, Vec value) {
    _mm512_mask_storeu_pd(to, first_lanes(count), value);
}

static inline Vec multiply_add(Vec a, double b, Vec sum) {
    return _mm512_fmadd_pd(a, _mm512_set1_pd(b), sum);
}

/* Three perfect shuffles of the rows' entries transpose a square of 8. */
static inline __attribute__((always_inline)) void transpose(Vec square[LANES]) {
    const __m512i low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11),
                  high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
        Vec mixed[LANES];
#pragma GCC unroll 8
        for (size_t n = 0; n < LANES; n++)
            mixed[n] = _mm512_permutex2var_pd(square[n / 2], n % 2 ? high : low,
                                              square[n / 2 + LANES / 2]);
#pragma GCC unroll 8
        for (size_t n = 0; n < LANES; n++)
            square[n] = mixed[n];
    }
}

#include "linalg/backend/multiply_loops.h"

bool multiply_avx512(const MatrixProduct *product) {
    return multiply(product);
}
