/* Doubts about materials' data, which no error bar covers. */
#ifndef CASIMIR_JOB_MATERIAL_WARNINGS_H
#define CASIMIR_JOB_MATERIAL_WARNINGS_H

#include "base/texts.h"
#include "job/job.h"

/* What is doubtful about a material in any job. */
void material_warn(const JobMaterial *material, Texts *warnings);

/* That for each material in use, and where a table stops short of what this scene needs. */
void job_warn_of_materials(const Job *job, const CasimirScene *scene, Texts *warnings);

#endif
