/* Placing the bodies at each value of a sweep. */
#ifndef CASIMIR_GEOMETRY_SWEEP_H
#define CASIMIR_GEOMETRY_SWEEP_H

#include "geometry/stage.h"

/* Whether any of a sweep's values can move or turn the body. */
bool sweep_moves(const CasimirSweep *sweep, size_t body);

/* Moves the bodies from where they are to the sweep's value of this index. */
CasimirStatus sweep_apply(const Stage *stage, const CasimirSweep *sweep, size_t index,
                          CasimirError *error);

#endif
