/* Drawn scenes for the error bars of the schemes with no mesh, and of the force gradient. */
#ifndef CASIMIR_TESTS_DRAW_LABORATORY_H
#define CASIMIR_TESTS_DRAW_LABORATORY_H

#include "draw.h"

/* The materials of draw_materials.h at gaps from 5 nm to 10 um: two planes, at tolerances from 1e-2
 * to 1e-7; or spheres of up to 100 gaps, at tolerances down to 1e-5. The energy, the force and its
 * gradient are compared with a dense sum over frequencies of values at 1e-8 or better. */
Draw draw_plates(uint64_t seed);
Draw draw_laboratory(uint64_t seed);

/* The same two planes at tolerances from 1e-7 to 1e-10, where the frequency rule nears rounding. */
Draw draw_tight_plates(uint64_t seed);

/* The force gradient under the elements, for a Dirichlet sphere and a plane or a second sphere that
 * travels in any direction. The truth is that of the plane waves. */
Draw draw_gradient(uint64_t seed);

#endif
