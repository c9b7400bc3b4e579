/* The meshes of the discretization `auto`. */
#ifndef CASIMIR_STUDY_SIZE_FIELD_H
#define CASIMIR_STUDY_SIZE_FIELD_H

#include "study/study.h"

/* The factor by which the layers on sharp edges cut their error from one level to the next. */
#define EDGE_GAIN 6.0

CasimirStatus size_field_mesh(const CasimirStudy *study, const Band *band, size_t shape, int order,
                              size_t max_elements, Surface **surface, CasimirError *error);

#endif
