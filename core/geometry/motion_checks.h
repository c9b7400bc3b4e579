/* Checks of the numbers that place bodies. Error pointers are relative to the thing checked. */
#ifndef CASIMIR_GEOMETRY_MOTION_CHECKS_H
#define CASIMIR_GEOMETRY_MOTION_CHECKS_H

#include "casimir/scene.h"

/* Either part may be NULL. */
CasimirStatus placement_check(int dimension, const double *position,
                              const CasimirRotation *rotation, CasimirError *error);
CasimirStatus sweep_check(const CasimirSceneSpec *spec, const CasimirSweep *sweep,
                          CasimirError *error);

#endif
