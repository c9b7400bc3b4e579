/* The bodies of a study in each pose, and the bands that the poses fall into. */
#ifndef CASIMIR_STUDY_POSES_H
#define CASIMIR_STUDY_POSES_H

#include "study/study.h"

/* One set of wavenumbers serves gaps this far apart with little loss. */
#define BAND_RATIO 6.5

/* Fills the study's physics, bodies, shapes, walls, placements and bands. False if memory ran out.
 */
bool poses_arrange(CasimirStudy *study);

/* Its placements and their keys alone. */
bool poses_place(CasimirStudy *study);

/* The gap of a band whose least is this. */
double poses_band_gap(const CasimirStudy *study, double least);

/* NULL if there is none. */
const CasimirPlacement *poses_plane(const CasimirStudy *study, size_t point);

/* The least distance from a point of a shape to another body, over all bodies of that shape at
 * one sweep point; or `limit` if that is less. */
double poses_clearance(const CasimirStudy *study, size_t point, size_t shape, Vec3 own,
                       double limit);

#endif
