/* The loops in single precision for NEON. */
#include <arm_neon.h>

enum { LANES = 4 };
typedef float32x4_t Vec;

static inline Vec vec_min(Vec a, Vec b) {
    return vminq_f32(a, b);
}

static inline double vec_sum(Vec v) {
    return vaddvq_f32(v);
}

/* The instruction gives 8 bits. With e = 1 - x y^2 the root is y / sqrt(1 - e), and the first term
 * that this series leaves out is below 1e-9. */
static inline Vec vec_inverse_root(Vec x) {
    Vec y = vrsqrteq_f32(x), e = 1 - x * y * y;
    return y + y * e * (0.5F + e * (0.375F + e * 0.3125F));
}

#include "assembly/backend/single_loops.h"

const PairLoops SINGLE_LOOPS_NEON = PAIR_LOOPS;
