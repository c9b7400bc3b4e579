/* Narrow gaps under the discretization "elements". */
#ifndef CASIMIR_TESTS_DRAW_NARROW_H
#define CASIMIR_TESTS_DRAW_NARROW_H

#include "draw.h"

/* A sphere of 5 to 40 gaps in radius, facing a plane or a sphere up to three times as large, with
 * Dirichlet or Neumann walls or as perfect conductors. A third have a temperature, and a third ask
 * for the force. Tolerances are from 5e-3 to 5e-4. The truth is the method of plane waves. */
Draw draw_narrow(uint64_t seed);

/* A Dirichlet sheet, disk or slab of 5 to 14 gaps, tilted above a plane or another such body. The
 * truth is a run one level finer. */
Draw draw_narrow_shapes(uint64_t seed);

#endif
