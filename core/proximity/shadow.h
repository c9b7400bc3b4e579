/* The proximity-force approximation (Derjaguin, 1934) for two bodies: the energy of parallel half
 * spaces, integrated over the bodies' common shadow along the direction of travel, at their local
 * separation along it. The force is minus the slope of that energy. Both are found to about 1e-4.
 */
#ifndef CASIMIR_PROXIMITY_SHADOW_H
#define CASIMIR_PROXIMITY_SHADOW_H

#include "geometry/scene.h"
#include "proximity/plate_law.h"

/* At most one of the bodies is a plane. */
CasimirStatus shadow_integrate(const CasimirScene *scene, size_t point, Travel travel,
                               PlateLaw *law, CasimirProximity *sum, CasimirError *error);

#endif
