/* V at a real wavenumber, as its real and its imaginary part. Only for Dirichlet walls. */
#ifndef CASIMIR_OPERATOR_WAVE_OPERATOR_H
#define CASIMIR_OPERATOR_WAVE_OPERATOR_H

#include "logdet/wave.h"
#include "operator/interaction.h"

/* The scatterer's block is the `decaying` one of `wave`, which must be destroyed whatever the
 * outcome. */
CasimirStatus wave_operator_factor(const Problem *problem, const Scatterer *scatterer,
                                   WaveBlock *wave, CasimirError *error);

/* Finds the spectral shift of scatterers that were so factored, and adds to *matvecs. */
CasimirStatus wave_operator_solve(const Problem *problem, Arrangement bodies, Solution *solution,
                                  size_t *matvecs, CasimirError *error);

#endif
