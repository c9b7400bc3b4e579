/* Under the elements, the second derivative of Xi along the sweep is a difference of its exact
 * slopes at four neighbouring poses. They have the same mesh, and share the bodies' own blocks. */
#ifndef CASIMIR_STUDY_CURVATURE_H
#define CASIMIR_STUDY_CURVATURE_H

#include "study/node.h"

/* With the point's own. */
enum { STENCIL_POSES = 5 };

/* How many poses are solved for each point. */
static inline size_t curvature_poses(const CasimirStudy *study) {
    return study->settings.force_gradient ? STENCIL_POSES : 1;
}

/* As node_compute, with the curvatures. job->recycled has STENCIL_POSES for each point. */
CasimirStatus curvature_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error);

#endif
