/* Scenes drawn at random, run under the discretization "elements" and compared with the truth. */
#ifndef CASIMIR_TESTS_DRAW_H
#define CASIMIR_TESTS_DRAW_H

#include <stdint.h>

#include "trial.h"

/* The errors are relative, and are those of the output whose error bar covers worst. */
typedef struct Draw {
    char scene[160];
    double tolerance, reported, actual;
    bool converged;
    size_t unknowns, nodes;
} Draw;

double draw_log_uniform(uint64_t *seed, double least, double most);
bool draw_one_in(uint64_t *seed, unsigned count);

/* Each output is then compared: its difference from the truth, its error bar and its size. */
Draw draw_begin(const Trial *trial, const CasimirPoint *point);
void draw_compare(Draw *draw, double difference, double error, double size);

/* Two Dirichlet spheres of radius ratio up to 20, at 0.1 to 100 times the smaller radius, in any
 * direction and at a scale from 1e-9 to 1e3. Tolerances are from 1e-2 to 1e-5. */
Draw draw_dirichlet(uint64_t seed);

/* Neumann or unlike walls, with ratios up to 10 and gaps from 0.2 to 100. A third are a sphere over
 * a plane, a third have a temperature, a third ask for the force, and a tenth have a mass. */
Draw draw_neumann(uint64_t seed);

/* Two perfectly conducting spheres, with ratios up to 10 and gaps from 0.2 to 1,000. A quarter have
 * a temperature, and a quarter ask for the force. */
Draw draw_mirror(uint64_t seed);

/* The scenes of draw_materials.h, with ratios up to 5, gaps from 0.3 and tolerances down to 1e-4.
 */
Draw draw_materials(uint64_t seed);

/* Two boxes, cylinders, disks or tori, turned at random, at 0.3 to 5 times their size and at a
 * tolerance from 3e-2 to 1e-3. The truth is a run a hundred times tighter, or as tight as a time
 * limit allows. They are perfect conductors, or have Dirichlet walls, or Neumann and unlike ones.
 */
Draw draw_mirror_shapes(uint64_t seed);
Draw draw_dirichlet_shapes(uint64_t seed);
Draw draw_neumann_shapes(uint64_t seed);

#endif
