/* The shadow integral of round bodies, over rings about their axis. */
#ifndef CASIMIR_PROXIMITY_RINGS_H
#define CASIMIR_PROXIMITY_RINGS_H

#include "geometry/scene.h"
#include "proximity/plate_law.h"

/* A direction at a smaller angle to another is the same but for rounding. */
static const double PARALLEL = 1e-12;

/* False unless the bodies are spheres, or a sphere and a plane, and travel along their axis. */
bool rings_integrate(const CasimirScene *scene, size_t point, Travel travel, PlateLaw *law,
                     CasimirProximity *sum);

#endif
