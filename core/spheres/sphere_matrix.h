/* A sphere's reflection between plane waves, with its phase taken at the point nearest to the gap.
 *
 * It depends on the angle between the two waves' q, and a Fourier transform in that angle gives the
 * matrix of each azimuthal order. The samples in the angle are taken once; where the sphere is
 * large, about ten of them hold a pair's whole peak. */
#ifndef CASIMIR_SPHERES_SPHERE_MATRIX_H
#define CASIMIR_SPHERES_SPHERE_MATRIX_H

#include "base/team.h"
#include "spheres/banded.h"
#include "spheres/grid.h"

typedef struct SphereSamples SphereSamples;

/* firsts is the sphere's band. Borrows it and the grid. NULL if memory ran out. */
SphereSamples *sphere_samples_create(const Grid *grid, size_t body, const size_t *firsts,
                                     Team *team);
void sphere_samples_destroy(SphereSamples *samples);

/* Fills the rows and columns from this wave on, for the orders from first_order on. False if memory
 * ran out. */
bool sphere_matrix_fill(const SphereSamples *samples, size_t first_order, size_t first_wave,
                        Banded matrix);

#endif
