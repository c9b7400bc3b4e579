/* The loops in single precision for AVX2 with fused multiply-add. */
#include <immintrin.h>

enum { LANES = 8 };
typedef __m256 Vec;

static inline Vec vec_min(Vec a, Vec b) {
    return _mm256_min_ps(a, b);
}

static inline double vec_sum(Vec v) {
    __m256d four = _mm256_cvtps_pd(_mm256_castps256_ps128(v) + _mm256_extractf128_ps(v, 1));
    __m128d two = _mm256_castpd256_pd128(four) + _mm256_extractf128_pd(four, 1);
    return two[0] + two[1];
}

/* The instruction gives 11 bits, and Newton's step doubles them. */
static inline Vec vec_inverse_root(Vec x) {
    Vec y = _mm256_rsqrt_ps(x);
    return y + 0.5F * y * (1 - x * y * y);
}

#include "assembly/backend/single_loops.h"

const PairLoops SINGLE_LOOPS_AVX2 = PAIR_LOOPS;
