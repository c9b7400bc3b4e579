/* Forces and torques against differences of the energy. */
#ifndef CASIMIR_TESTS_LOADS_H
#define CASIMIR_TESTS_LOADS_H

#include "trial.h"

/* A box, an ellipsoid, and a sphere or a plane, all askew, on a fixed mesh and rule. */
Trial three_unlike_bodies(bool with_plane);

/* Each body's are the slopes of the energy, within this share of it, and all sum to zero. */
void check_loads(Trial trial, double tolerance);

#endif
