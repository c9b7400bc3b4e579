/* What the walls and materials tell the frequency rule about Xi, before any value is known. */
#ifndef CASIMIR_STUDY_FREQUENCY_TRAITS_H
#define CASIMIR_STUDY_FREQUENCY_TRAITS_H

#include "casimir/study.h"

typedef struct FrequencyTraits {
    bool has_monopoles; /* the field is scalar, and every wall is Dirichlet's */
    /* Xi is the sum of parts with different gaps, which may have either sign. */
    bool has_many_gaps;
} FrequencyTraits;

/* Sets the study's traits and its dirichlet_count. It keeps pointers into the scene. */
void frequency_traits_find(const CasimirScene *scene, CasimirField field, CasimirStudy *study);

#endif
