/* Warnings about meshes that a job fixes, whose error nothing else may reveal. */
#ifndef CASIMIR_STUDY_COARSE_MESH_H
#define CASIMIR_STUDY_COARSE_MESH_H

#include "study/study.h"

/* Adds to the study's warnings. Its levels must be made. */
void coarse_mesh_warn(CasimirStudy *study);

#endif
