/* How accurate a level's integrals are to be, and what they will leave. */
#ifndef CASIMIR_STUDY_LEVEL_ACCURACY_H
#define CASIMIR_STUDY_LEVEL_ACCURACY_H

#include "study/study.h"

/* For a level that has its meshes. */
void level_accuracy_set(const CasimirStudy *study, const Band *band, Level *level);

#endif
