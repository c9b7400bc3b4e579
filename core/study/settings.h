/* Which settings make sense, alone and together. */
#ifndef CASIMIR_STUDY_SETTINGS_H
#define CASIMIR_STUDY_SETTINGS_H

#include "casimir/study.h"

/* Beyond it exp(cutoff), which the trapezoid rule's last weight holds, nears overflow. */
#define GREATEST_CUTOFF 600.0

CasimirStatus settings_check(const CasimirScene *scene, const CasimirSettings *settings,
                             CasimirError *error);

#endif
