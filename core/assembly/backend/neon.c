/* The backend for NEON, which every arm64 processor has. */
#include <arm_neon.h>

enum { LANES = 2 };
typedef float64x2_t Vec;

static inline Vec vec_max(Vec a, Vec b) {
    return vmaxq_f64(a, b);
}

static inline Vec vec_min(Vec a, Vec b) {
    return vminq_f64(a, b);
}

static inline double vec_sum(Vec v) {
    return vaddvq_f64(v);
}

/* The instruction gives 8 bits. With e = 1 - x y^2 the root is y / sqrt(1 - e), and the first term
 * that this series leaves out is below 2e-14. */
static inline Vec vec_inverse_root(Vec x) {
    Vec y = vrsqrteq_f64(x), e = 1.0 - x * y * y;
    return y +
           y * e * (1.0 / 2 + e * (3.0 / 8 + e * (5.0 / 16 + e * (35.0 / 128 + e * (63.0 / 256)))));
}

#include "assembly/backend/series_decay.h"
#include "assembly/backend/vector_green.h"

#include "assembly/backend/loops.h"

const Backend BACKEND_NEON = BACKEND_OF_LOOPS("neon", &SINGLE_LOOPS_NEON);
