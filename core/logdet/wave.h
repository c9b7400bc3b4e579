/* The relative spectral shift, -Im Xi(k) / pi, at a real wavenumber. */
#ifndef CASIMIR_LOGDET_WAVE_H
#define CASIMIR_LOGDET_WAVE_H

#include <complex.h>

#include "logdet/solution.h"

/* The gain within about 0.05 / R of a resonance, for a sphere of radius R. */
#define RESONANT_GAIN 10.0

/* A surface's own complex block, as its LU factors. */
typedef struct WaveBlock {
    OwnBlock decaying; /* at the imaginary wavenumber of the same size; it gives the scales */
    double complex *factors;
    int *pivots;
    double gain;    /* about 1 / (2 |sin kR|) for a sphere: large near an interior resonance */
    double damping; /* so many times i `decaying` has been added to the block */
} WaveBlock;

static inline const WaveBlock *wave_block_of(const OwnBlock *decaying) {
    return (const WaveBlock *)decaying;
}

/* Set `decaying`, unfactored; add the real and the imaginary part; and factor. Clear it to start
 * again. Destroy it whatever the outcome. */
void wave_block_clear(WaveBlock *wave);
bool wave_block_add(WaveBlock *wave, const HalfMatrix *part, double complex unit);
CasimirStatus wave_block_factor(WaveBlock *wave, double k, CasimirError *error);
void wave_block_destroy(WaveBlock *wave);

/* parts: the real and the imaginary part of C. Their own blocks are the `decaying` of WaveBlocks.
 */
CasimirStatus wave_solve(System parts[2], double accuracy, Solution *solution, CasimirError *error);

#endif
