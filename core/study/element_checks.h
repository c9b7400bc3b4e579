/* What the boundary elements refuse, though it has a meaning. */
#ifndef CASIMIR_STUDY_ELEMENT_CHECKS_H
#define CASIMIR_STUDY_ELEMENT_CHECKS_H

#include "study/study.h"

/* The study's poses must be arranged. */
CasimirStatus elements_check(const CasimirStudy *study, CasimirError *error);

/* Whether that check searches some mesh for defects. */
bool elements_check_searches(const CasimirStudy *study);

#endif
