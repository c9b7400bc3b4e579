/* The amplitudes of one batch of a shell's waves. Their matrix has a column for each dof that the
 * shell reaches. Its rows hold, for each polarization, the waves' real parts and then their
 * imaginary ones. */
#ifndef CASIMIR_ASSEMBLY_PLANE_AMPLITUDES_H
#define CASIMIR_ASSEMBLY_PLANE_AMPLITUDES_H

#include "assembly/gradient.h"
#include "assembly/plane/shell.h"

enum { AMPLITUDE_ROWS = 2 * POLARIZATION_COUNT * WAVE_BATCH };

/* Adds them to a zeroed matrix. False if memory ran out. */
bool amplitudes_find(const PlaneJob *job, const Shell *shell, size_t batch, int side,
                     Matrix amplitudes);

/* Multiplies each row by its wave's weight and reflection. */
void amplitudes_weigh(const Shell *shell, size_t batch, Matrix amplitudes);

/* Both sides' amplitudes for some batches, one above the other, with the first side's weighed. The
 * caller destroys them whatever the outcome. */
bool amplitudes_make_factors(const PlaneJob *job, const Shell *shell, size_t first_batch,
                             size_t batch_count, Matrix factors[2]);

/* Adds the gradient, about the frame's origin, of the sum of the amplitudes times a density of the
 * same shape. */
bool amplitudes_add_gradient(const PlaneJob *job, const Shell *shell, size_t batch, int side,
                             Matrix density, Gradient *sum);

#endif
