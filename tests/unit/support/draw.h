/* Scenes drawn at random, run under the discretization "elements" and compared with the truth. */
#ifndef CASIMIR_TESTS_DRAW_H
#define CASIMIR_TESTS_DRAW_H

#include <stdint.h>

#include "trial.h"

/* The errors are relative, and are those of the output whose error bar covers worst. */
typedef struct Draw {
    char scene[320];
    double tolerance, reported, actual;
    bool converged;
    size_t unknowns, nodes;
} Draw;

double draw_log_uniform(uint64_t *seed, double least, double most);
bool draw_one_in(uint64_t *seed, unsigned count);
void draw_direction(uint64_t *seed, double direction[3]);

/* For the first two bodies: both Neumann, or one of each kind. */
void draw_neumann_walls(uint64_t *seed, Trial *trial);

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

#endif
