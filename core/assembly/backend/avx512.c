/* The backend for AVX-512. */
#include <immintrin.h>

enum { LANES = 8 };
typedef __m512d Vec;

static inline Vec vec_max(Vec a, Vec b) {
    return _mm512_max_pd(a, b);
}

static inline double vec_sum(Vec v) {
    return _mm512_reduce_add_pd(v);
}

/* The instruction gives 14 bits. With e = 1 - x y^2 the root is y / sqrt(1 - e). */
static inline Vec vec_inverse_root(Vec x) {
    Vec y = _mm512_rsqrt14_pd(x), e = 1.0 - x * y * y;
    return y + y * e * (0.5 + e * 0.375);
}

/* exp(-x) = 2^n exp(s) with n a multiple of 1/16 and |s| <= log(2) / 32. Adding the rounder leaves
 * the sixteenths of n in the lowest bits, which pick their power of two from two registers. */
static inline Vec vec_decay(Vec x) {
    const Vec low = {1.0,
                     1.0442737824274138,
                     1.0905077326652577,
                     1.1387886347566916,
                     1.189207115002721,
                     1.241857812073484,
                     1.2968395546510096,
                     1.3542555469368927};
    const Vec high = {1.4142135623730951, 1.4768261459394993, 1.5422108254079407,
                      1.6104903319492543, 1.681792830507429,  1.7562521603732995,
                      1.8340080864093424, 1.9152065613971474};
    const double rounder = 0x1.8p48;
    Vec shifted = rounder - x * 1.4426950408889634, n = shifted - rounder;
    Vec s = n * -0.6931471805599453 - x;
    Vec series = 1.0 + s * (1.0 + s * (1.0 / 2 + s * (1.0 / 6 + s * (1.0 / 24 + s * (1.0 / 120)))));
    return _mm512_scalef_pd(
        series * _mm512_permutex2var_pd(low, _mm512_castpd_si512(shifted), high), n);
}

#include "assembly/backend/vector_green.h"

#include "assembly/backend/loops.h"

const Backend BACKEND_AVX512 = BACKEND_OF_LOOPS("avx512", &SINGLE_LOOPS_AVX512);
