/* What a study makes of meshes that sample a curved surface: the warning about their facets, the
 * smooth twin that stands in for fine ones, and the doubt about any smooth surface. */
#ifndef CASIMIR_STUDY_SURFACE_DOUBT_H
#define CASIMIR_STUDY_SURFACE_DOUBT_H

#include "study/outputs.h"

/* Once the poses are arranged: passes on the meshes' warnings, puts twins among study->shapes, and
 * sets study->surface_doubt. False if memory ran out. */
bool surface_doubt_prepare(CasimirStudy *study);
void surface_doubt_release(CasimirStudy *study);

/* Keeps room for the doubt within each output's allowance, where refinement can still meet that.
 * Where it cannot, widens the allowance, so that no time goes into digits that are in doubt. */
void surface_doubt_reserve(const OutputsJob *job, Output *outputs);
/* When refinement has ended: gives that room back, and adds the doubt to the mesh's error. */
void surface_doubt_charge(const OutputsJob *job, Output *outputs);

/* Whether the doubt alone takes most of what some output is allowed. */
bool surface_doubt_prevails(const OutputsJob *job, const Output *outputs);

#endif
