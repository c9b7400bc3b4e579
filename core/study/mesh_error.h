/* The error that a mesh level leaves under `auto`, from the changes between levels. */
#ifndef CASIMIR_STUDY_MESH_ERROR_H
#define CASIMIR_STUDY_MESH_ERROR_H

#include "study/outputs.h"

/* Sets each output's errors.mesh. changes_before has each one's change at the level before, or 0 if
 * there was none. */
void mesh_errors_estimate(const OutputsJob *job, const Level *level, const double *changes_before,
                          Output *outputs);

#endif
