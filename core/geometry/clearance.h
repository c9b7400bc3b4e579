/* The gap of a placed scene, and the refusal of bodies that are not apart. */
#ifndef CASIMIR_GEOMETRY_CLEARANCE_H
#define CASIMIR_GEOMETRY_CLEARANCE_H

#include "geometry/stage.h"

/* Checks the pairs in which a body is swept, or else those in which neither is, and lowers *gap to
 * their least distance. The error's pointer is the position of a body at fault. */
CasimirStatus clearance_measure(const Stage *stage, const bool *is_swept, bool of_swept,
                                double *gap, CasimirError *error);

#endif
