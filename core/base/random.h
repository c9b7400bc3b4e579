/* Repeatable pseudo-random numbers (SplitMix64). The state is any 64-bit seed. */
#ifndef CASIMIR_BASE_RANDOM_H
#define CASIMIR_BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t random_mix(uint64_t z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

static inline uint64_t random_bits(uint64_t *state) {
    return random_mix(*state += 0x9e3779b97f4a7c15U);
}

/* Uniform in [0, 1). */
static inline double random_unit(uint64_t *state) {
    return (double)(random_bits(state) >> 11) * 0x1p-53;
}

/* Uniform with mean 0 and variance 1, so of width sqrt(12). */
static inline double random_centred(uint64_t *state) {
    return (random_unit(state) - 0.5) * 3.4641016151377544;
}

#endif
