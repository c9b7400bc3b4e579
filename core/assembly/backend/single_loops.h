/* The loops of pair_loops.h in single precision. The including file defines LANES, a vector Vec of
 * floats, vec_min(), vec_sum() and vec_inverse_root(), which is good to 2e-7. */
#ifndef CASIMIR_ASSEMBLY_BACKEND_SINGLE_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_SINGLE_LOOPS_H

#include <stdint.h>

#define SINGLE_PRECISION
typedef float Real;

/* exp(-x) = 2^n exp(s) with |s| <= log(2) / 2, where the minimax quintic is within 1e-7. Adding the
 * rounder leaves n + 127 in the lowest bits. It levels off at 1e-17, so that products stay normal.
 */
static inline Vec vec_decay(Vec x) {
    typedef uint32_t Words __attribute__((vector_size(sizeof(Vec))));
    const float rounder = 0x1.8p23F + 127;
    x = vec_min(x, (Vec){0} + 39);
    Vec shifted = rounder - x * 1.44269504F, s = (rounder - shifted) * 0.693147181F - x;
    Vec series =
        1 + s * (0.999999705F +
                 s * (0.499991461F + s * (0.166676401F + s * (0.041898391F + s * 0.00829022941F))));
    return series * (Vec)((Words)shifted << 23);
}

#include "assembly/backend/paired_loops.h"

#endif
