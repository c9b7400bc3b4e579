/* A few numbers that go through the same arithmetic side by side. No operation is fused or
 * reordered, so every instruction set gives the same bits. */
#ifndef CASIMIR_SPHERES_LANES_H
#define CASIMIR_SPHERES_LANES_H

#include <stdlib.h>

enum { LANE_COUNT = 4 };

typedef double Lanes __attribute__((vector_size(8 * LANE_COUNT), aligned(8 * LANE_COUNT)));

/* A static function that is compiled for AVX2 as well, and the helpers that become part of it. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define LANES_FUNCTION static __attribute__((target_clones("avx2", "default")))
#else
#define LANES_FUNCTION static
#endif
#define LANES_HELPER static inline __attribute__((always_inline))

/* Not zeroed. NULL if memory ran out. */
static inline Lanes *lanes_allocate(size_t count) {
    return aligned_alloc(sizeof(Lanes), (count + 1) * sizeof(Lanes));
}

#endif
