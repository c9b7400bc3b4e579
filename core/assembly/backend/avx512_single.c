/* The loops in single precision for AVX-512. */
#include <immintrin.h>

enum { LANES = 16 };
typedef __m512 Vec;

static inline Vec vec_min(Vec a, Vec b) {
    return _mm512_min_ps(a, b);
}

static inline double vec_sum(Vec v) {
    return _mm512_reduce_add_ps(v);
}

/* The instruction gives 14 bits, and one of Newton's steps the rest. */
static inline Vec vec_inverse_root(Vec x) {
    Vec y = _mm512_rsqrt14_ps(x);
    return y + 0.5F * y * (1 - x * y * y);
}

#include "assembly/backend/single_loops.h"

const PairLoops SINGLE_LOOPS_AVX512 = PAIR_LOOPS;
