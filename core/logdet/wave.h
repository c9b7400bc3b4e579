/* The relative spectral shift, -Im Xi(k) / pi, at a real wavenumber. */
#ifndef CASIMIR_LOGDET_WAVE_H
#define CASIMIR_LOGDET_WAVE_H

#include <complex.h>

#include "logdet/solution.h"

/* The gain within about 0.05 / R of a resonance, for a sphere of radius R. */
#define RESONANT_GAIN 10.0

/* A surface's own complex block, as its LU factors. */
typedef struct WaveSelf {
    Self self; /* its side and scales */
    double complex *factors;
    int *pivots;
    double gain; /* about 1 / (2 |sin kR|) for a sphere: large near an interior resonance */
} WaveSelf;

/* integrators: for the real and the imaginary part. Set wave->self.side first, and destroy the
 * result whatever the outcome. */
CasimirStatus wave_self_factor(const Integrator integrators[2], Team *team, WaveSelf *wave,
                               CasimirError *error);
void wave_self_destroy(WaveSelf *wave);

/* parts: the real and the imaginary part of C, whose Selfs are those of WaveSelfs. */
CasimirStatus wave_solve(System parts[2], double accuracy, Solution *solution, CasimirError *error);

#endif
