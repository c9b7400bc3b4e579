/* The Green's functions on vectors. The including file defines LANES, the type Vec, and, each good
 * to 1e-12, vec_inverse_root(x) and vec_decay(x) = exp(-x). */
#ifndef CASIMIR_ASSEMBLY_BACKEND_VECTOR_GREEN_H
#define CASIMIR_ASSEMBLY_BACKEND_VECTOR_GREEN_H

#include <math.h>

#include "assembly/green.h"

/* cos(2 pi turns), by its series on [-pi, pi]. */
static inline Vec vec_cos_turns(Vec turns) {
    const double rounder = 0x1.8p52;
    Vec angle = (turns - ((turns + rounder) - rounder)) * (2 * M_PI), square = angle * angle;
    Vec sum = (Vec){0} + 1.0;
#pragma GCC unroll 13
    for (int n = 26; n > 0; n -= 2)
        sum = 1.0 - sum * (square * (1.0 / (n * (n - 1))));
    return sum;
}

static inline __attribute__((always_inline)) Vec vec_green(Green green, Vec square) {
    Vec inverse = vec_inverse_root(square), r = square * inverse, x = r * green.k;
    if (green.dimension == 2) {
        for (int lane = 0; lane < LANES; lane++)
            r[lane] = green_value(&(Green){green.part, 2, green.k}, r[lane]);
        return r;
    }
    Vec coulomb = inverse * (1 / (4 * M_PI));
    switch (green.part) {
    case GREEN_DECAYING:
        return coulomb * vec_decay(x);
    case GREEN_SLOPE:
        return coulomb * vec_decay(x) * (-1.0 - x) * inverse * inverse;
    case GREEN_CURVATURE:
        return coulomb * vec_decay(x) * (3.0 + x * (3.0 + x)) * (inverse * inverse) *
               (inverse * inverse);
    default:
        return coulomb *
               vec_cos_turns(x * (0.5 / M_PI) - (green.part == GREEN_WAVE_REAL ? 0 : 0.25));
    }
}

#endif
