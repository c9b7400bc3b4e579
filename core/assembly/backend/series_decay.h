/* The exponential, for instruction sets that cannot look it up in registers. The including file
 * defines the type Vec and vec_min(). */
#ifndef CASIMIR_ASSEMBLY_BACKEND_SERIES_DECAY_H
#define CASIMIR_ASSEMBLY_BACKEND_SERIES_DECAY_H

#include <stdint.h>

typedef uint64_t VecBits __attribute__((vector_size(sizeof(Vec))));

/* exp(-x) = 2^n exp(s) with |s| <= log(2) / 2. Adding the rounder leaves n + 1023 in the lowest
 * bits, one shift away from being 2^n. */
static inline Vec vec_decay(Vec x) {
    const double rounder = 0x1.8p52 + 1023;
    x = vec_min(x, (Vec){0} + 708.0);
    Vec shifted = rounder - x * 1.4426950408889634;
    Vec s = (rounder - shifted) * 0.6931471805599453 - x, s2 = s * s;
    Vec even =
        1.0 + s2 * (1.0 / 2 +
                    s2 * (1.0 / 24 + s2 * (1.0 / 720 + s2 * (1.0 / 40320 + s2 * (1.0 / 3628800)))));
    Vec odd = 1.0 + s2 * (1.0 / 6 + s2 * (1.0 / 120 + s2 * (1.0 / 5040 + s2 * (1.0 / 362880))));
    return (even + s * odd) * (Vec)((VecBits)shifted << 52);
}

#endif
