/* Which outputs and settings a scene can serve. */
#ifndef CASIMIR_STUDY_OUTPUT_CHECKS_H
#define CASIMIR_STUDY_OUTPUT_CHECKS_H

#include "casimir/study.h"

CasimirStatus outputs_check(const CasimirScene *scene, const CasimirSettings *settings,
                            CasimirError *error);

#endif
