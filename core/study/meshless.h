/* The study's side of the schemes that need no mesh (spheres/): their levels, costs, keys, values
 * and errors. A level is an accuracy, to which all bounds of the plane waves are set. */
#ifndef CASIMIR_STUDY_MESHLESS_H
#define CASIMIR_STUDY_MESHLESS_H

#include "spheres/pair.h"
#include "study/node.h"
#include "study/outputs.h"

/* The scheme that serves a job. */
CasimirScheme scheme_choose(const CasimirScene *scene, const CasimirSettings *settings);

/* What the two bodies of a scene are made of, in the scene's order. The radii are those of balls
 * that hold them. */
ScattererPair meshless_pair(const CasimirScene *scene, CasimirField field);

/* The unit vector from the first of two bodies to the second: a plane's normal, or else along the
 * line between their centres. */
Vec3 meshless_axis(const CasimirScene *scene, size_t point);

void meshless_make_level(const CasimirStudy *study, const Band *band, int index, Level *level);

/* Fills the outcome's values, which exist. */
CasimirStatus meshless_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error);

/* Sets each output's errors.mesh, from its change since the level before. */
void meshless_errors_estimate(const CasimirStudy *study, Output *outputs);

/* Two planes are summed as two bodies are. This moves the sums to the fields per area. */
void meshless_report_per_area(const CasimirStudy *study, size_t index, CasimirPoint *point);

#endif
