/* A few numbers that go through the same arithmetic side by side. No operation is fused or
 * reordered, so every instruction set gives the same bits. */
#ifndef CASIMIR_SPHERES_LANES_H
#define CASIMIR_SPHERES_LANES_H

#include <stdlib.h>

#include "base/isa.h"

enum { LANE_COUNT = 4 };

typedef double Lanes __attribute__((vector_size(8 * LANE_COUNT), aligned(8 * LANE_COUNT)));

/* A loop is compiled into each of its callers. One of them is LANES_WIDE, and is used if
 * lanes_are_wide(). The other has what every processor of its kind has, SSE2 or NEON. */
#define LANES_INLINE static inline __attribute__((always_inline))
#ifdef __x86_64__
#define LANES_WIDE static __attribute__((target("avx2")))
#else
#define LANES_WIDE static
#endif

static inline bool lanes_are_wide(void) {
    return isa_chosen() == ISA_AVX512 || isa_chosen() == ISA_AVX2;
}

/* Not zeroed. NULL if memory ran out. */
static inline Lanes *lanes_allocate(size_t count) {
    return aligned_alloc(sizeof(Lanes), (count + 1) * sizeof(Lanes));
}

#endif
