/* Whether a band keeps its own span, or borrows one that the store lists. */
#ifndef CASIMIR_STUDY_SPAN_CHOICE_H
#define CASIMIR_STUDY_SPAN_CHOICE_H

#include "casimir/task.h"
#include "study/study.h"

/* Chooses at a study's first plan, for good. At every plan it sets the band's span_slot. */
CasimirStatus span_choose(CasimirStudy *study, Band *band, const CasimirStore *store,
                          CasimirError *error);

#endif
