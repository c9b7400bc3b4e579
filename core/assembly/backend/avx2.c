/* The backend for AVX2 with fused multiply-add. */
#include <immintrin.h>

enum { LANES = 4 };
typedef __m256d Vec;

static inline Vec vec_max(Vec a, Vec b) {
    return _mm256_max_pd(a, b);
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

/* exp(-x) = 2^n exp(s) with |s| <= log(2) / 2. Adding the rounder leaves n + 1023 in the lowest
 * bits, one shift away from being 2^n. */
static inline Vec vec_decay(Vec x) {
    const double rounder = 0x1.8p52 + 1023;
    x = _mm256_min_pd(x, _mm256_set1_pd(708));
    Vec shifted = rounder - x * 1.4426950408889634;
    Vec s = (rounder - shifted) * 0.6931471805599453 - x, s2 = s * s;
    Vec even =
        1.0 + s2 * (1.0 / 2 +
                    s2 * (1.0 / 24 + s2 * (1.0 / 720 + s2 * (1.0 / 40320 + s2 * (1.0 / 3628800)))));
    Vec odd = 1.0 + s2 * (1.0 / 6 + s2 * (1.0 / 120 + s2 * (1.0 / 5040 + s2 * (1.0 / 362880))));
    return (even + s * odd) *
           _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_castpd_si256(shifted), 52));
}

#include "assembly/backend/vector_green.h"

#include "assembly/backend/paired_loops.h"

const Backend BACKEND_AVX2 = BACKEND_OF_LOOPS("avx2");
