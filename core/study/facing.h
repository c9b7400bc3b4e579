/* How much of a body faces the others closely. */
#ifndef CASIMIR_STUDY_FACING_H
#define CASIMIR_STUDY_FACING_H

#include "study/study.h"

/* The integral over a shape's mesh of cos(theta) dS / clearance^2, or of cos(theta) ds / clearance
 * in two dimensions, at the band's narrowest point. theta lies between the normal and the way to
 * the nearest body, and a solid's far side does not count. The modes that couple the bodies are in
 * proportion to it. */
double facing_area(const CasimirStudy *study, const Band *band, size_t shape,
                   const Surface *surface);

#endif
