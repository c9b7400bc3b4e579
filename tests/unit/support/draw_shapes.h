/* Shapes drawn at random, which have no exact solution and are compared with a tighter run. */
#ifndef CASIMIR_TESTS_DRAW_SHAPES_H
#define CASIMIR_TESTS_DRAW_SHAPES_H

#include "draw.h"

/* Two boxes, cylinders, disks or tori, turned at random, at 0.3 to 5 times their size and at a
 * tolerance from 3e-2 to 1e-3. The truth is a run a hundred times tighter, or as tight as a time
 * limit allows. They are perfect conductors, or have Dirichlet walls, or Neumann and unlike ones.
 */
Draw draw_mirror_shapes(uint64_t seed);
Draw draw_dirichlet_shapes(uint64_t seed);
Draw draw_neumann_shapes(uint64_t seed);

/* The same for a penetrable box, cylinder or cone, beside another or over a plane, at a tolerance
 * from 3e-2 to 3e-3. Sizes, materials, media, temperatures and forces are drawn as in
 * draw_materials.h. */
Draw draw_materials_shapes(uint64_t seed);

#endif
