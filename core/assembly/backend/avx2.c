/* The backend for AVX2 with fused multiply-add. */
#include <immintrin.h>

enum { LANES = 4 };
typedef __m256d Vec;

static inline Vec vec_max(Vec a, Vec b) {
    return _mm256_max_pd(a, b);
}

static inline Vec vec_min(Vec a, Vec b) {
    return _mm256_min_pd(a, b);
}

static inline double vec_sum(Vec v) {
    __m128d half = _mm256_castpd256_pd128(v) + _mm256_extractf128_pd(v, 1);
    return half[0] + half[1];
}

/* Halving the bits halves the exponent, which is within 3.5% for every double; the instruction
 * for floats would not span lengths in metres. With e = 1 - x y^2 the root is y / sqrt(1 - e). */
static inline Vec vec_inverse_root(Vec x) {
    __m256i halved = _mm256_srli_epi64(_mm256_castpd_si256(x), 1);
    Vec y = _mm256_castsi256_pd(_mm256_sub_epi64(_mm256_set1_epi64x(0x5fe6eb50c7b537a9), halved));
    Vec e = 1.0 - x * y * y;
    y += y * e * (0.5 + e * (0.375 + e * 0.3125));
    e = 1.0 - x * y * y;
    return y + y * e * (0.5 + e * 0.375);
}

#include "assembly/backend/series_decay.h"
#include "assembly/backend/vector_green.h"

#include "assembly/backend/loops.h"

const Backend BACKEND_AVX2 = BACKEND_OF_LOOPS("avx2", &SINGLE_LOOPS_AVX2);
