/* Placing the bodies at each value of a sweep. */
#ifndef CASIMIR_GEOMETRY_SWEEP_H
#define CASIMIR_GEOMETRY_SWEEP_H

#include "geometry/distance/figure.h"

/* Error pointers are relative to the thing checked. */
CasimirStatus placement_check(int dimension, const double *position,
                              const CasimirRotation *rotation, CasimirError *error);
CasimirStatus sweep_check(const CasimirSceneSpec *spec, const CasimirSweep *sweep,
                          CasimirError *error);

void placement_set_rotation(CasimirPlacement *placement, const CasimirRotation *rotation);

typedef struct Stage {
    const CasimirSceneSpec *spec;
    const Figure *const *figures; /* for each body */
    CasimirPlacement *placements;
} Stage;

static inline PlacedFigure stage_body(const Stage *stage, size_t body) {
    return (PlacedFigure){stage->figures[body], &stage->placements[body]};
}

/* A body's name for a message, cut short between characters to leave room for the advice. */
typedef struct Label {
    char text[84];
} Label;
Label stage_label(const Stage *stage, size_t body);

/* Whether any of a sweep's values can move or turn the body. */
bool sweep_moves(const CasimirSweep *sweep, size_t body);

/* Moves the bodies from where they are to the sweep's value of this index. */
CasimirStatus sweep_apply(const Stage *stage, const CasimirSweep *sweep, size_t index,
                          CasimirError *error);

#endif
