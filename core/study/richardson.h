/* The paper's step between two uniform meshes. With an error of order h^2, the limit is
 * fine + (fine - coarse) / (r^2 - 1), where r is the ratio of the sizes. */
#ifndef CASIMIR_STUDY_RICHARDSON_H
#define CASIMIR_STUDY_RICHARDSON_H

#include "study/outputs.h"

/* Replaces the fine mesh's values by that limit. */
void richardson_extrapolate(const CasimirStudy *study, const Band *band, const Series *coarse,
                            Series *fine);

/* For the outputs of that limit, found beside the coarse mesh's values. */
void richardson_set_errors(const CasimirStudy *study, const Band *band, Output *outputs);

#endif
