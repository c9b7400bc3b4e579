/* Scenes drawn at random, run under the discretization "elements" and compared with the truth. */
#ifndef CASIMIR_TESTS_DRAW_H
#define CASIMIR_TESTS_DRAW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The errors are relative, and are those of the output whose error bar covers worst. */
typedef struct Draw {
    char scene[160];
    double tolerance, reported, actual;
    bool converged;
    size_t unknowns, nodes;
} Draw;

/* Two Dirichlet spheres of radius ratio up to 20, at 0.1 to 100 times the smaller radius, in any
 * direction and at a scale from 1e-9 to 1e3. Tolerances are from 1e-2 to 1e-5. */
Draw draw_dirichlet(uint64_t seed);

/* Neumann or unlike walls, with ratios up to 10 and gaps from 0.2 to 100. A third are a sphere over
 * a plane, a third have a temperature, a third ask for the force, and a tenth have a mass. */
Draw draw_neumann(uint64_t seed);

#endif
