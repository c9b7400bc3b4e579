/* What the boundary elements refuse, though it has a meaning. */
#ifndef CASIMIR_STUDY_ELEMENT_CHECKS_H
#define CASIMIR_STUDY_ELEMENT_CHECKS_H

#include "study/study.h"

/* The study's poses must be arranged. */
CasimirStatus elements_check(const CasimirStudy *study, CasimirError *error);

#endif
