/* Placing the bodies at each value of a sweep. */
#ifndef CASIMIR_GEOMETRY_SWEEP_H
#define CASIMIR_GEOMETRY_SWEEP_H

#include "geometry/distance/solid.h"

/* Error pointers are relative to the thing checked. */
CasimirStatus placement_check(int dimension, const double *position,
                              const CasimirRotation *rotation, CasimirError *error);
CasimirStatus sweep_check(const CasimirSceneSpec *spec, const CasimirSweep *sweep,
                          CasimirError *error);

void placement_set_rotation(CasimirPlacement *placement, const CasimirRotation *rotation);

typedef struct Stage {
    const CasimirSceneSpec *spec;
    const Solid *const *solids; /* for each body */
    CasimirPlacement *placements;
} Stage;

static inline Placed stage_body(const Stage *stage, size_t body) {
    return (Placed){stage->solids[body], &stage->placements[body]};
}

/* A lower bound on the distance of two bodies, from their balls. */
double stage_ball_gap(const Stage *stage, size_t first, size_t second);

/* Moves the bodies from where they are to the sweep's value of this index. */
CasimirStatus sweep_apply(const Stage *stage, const CasimirSweep *sweep, size_t index,
                          CasimirError *error);

#endif
