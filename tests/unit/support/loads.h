/* Forces and torques against differences of the energy, and against each other. */
#ifndef CASIMIR_TESTS_LOADS_H
#define CASIMIR_TESTS_LOADS_H

#include "trial.h"

/* A box, an ellipsoid, and a sphere or a plane, all askew, on a fixed mesh and rule. */
Trial three_unlike_bodies(bool with_plane);

/* Each body's are the slopes of the energy, within this share of it, and all sum to zero. */
void check_loads(Trial trial, double tolerance);

/* Within their error bars. */
void assert_loads_agree(const CasimirLoad *a, const CasimirLoad *b, size_t count);

/* The energy and all loads by two methods on one mesh, from k = 0 and 1. The error bars then hold
 * only the integrals and the solver. */
void check_hierarchical_agrees(Trial trial, double size, CasimirMethod other);

#endif
