/* The product for AVX2 with fused multiply-add. */
#include <immintrin.h>

#include "linalg/backend/multiply.h"

enum { LANES = 4, TILE_COLUMNS = 4 };
typedef __m256d Vec;

static inline __m256i first_lanes(size_t count) {
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)count), _mm256_setr_epi64x(0, 1, 2, 3));
}

/* Masks are slow on some processors, so whole vectors go without. */
static inline Vec load_first(const double *from, size_t count) {
    return count == LANES ? _mm256_loadu_pd(from) : _mm256_maskload_pd(from, first_lanes(count));
}

static inline void store_first(double *to, size_t count, Vec value) {
    if (count == LANES)
        _mm256_storeu_pd(to, value);
    else
        _mm256_maskstore_pd(to, first_lanes(count), value);
}

static inline Vec multiply_add(Vec a, double b, Vec sum) {
    return _mm256_fmadd_pd(a, _mm256_set1_pd(b), sum);
}

static inline void transpose(Vec square[LANES]) {
    const Vec even[2] = {_mm256_unpacklo_pd(square[0], square[1]),
                         _mm256_unpacklo_pd(square[2], square[3])},
              odd[2] = {_mm256_unpackhi_pd(square[0], square[1]),
                        _mm256_unpackhi_pd(square[2], square[3])};
    square[0] = _mm256_permute2f128_pd(even[0], even[1], 0x20);
    square[1] = _mm256_permute2f128_pd(odd[0], odd[1], 0x20);
    square[2] = _mm256_permute2f128_pd(even[0], even[1], 0x31);
    square[3] = _mm256_permute2f128_pd(odd[0], odd[1], 0x31);
}

#include "linalg/backend/multiply_loops.h"

bool multiply_avx2(const MatrixProduct *product) {
    return multiply(product);
}
