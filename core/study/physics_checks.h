/* Which fields, boundaries and materials make sense together. */
#ifndef CASIMIR_STUDY_PHYSICS_CHECKS_H
#define CASIMIR_STUDY_PHYSICS_CHECKS_H

#include "casimir/study.h"

CasimirStatus physics_check(const CasimirScene *scene, const CasimirSettings *settings,
                            CasimirError *error);

#endif
