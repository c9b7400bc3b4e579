/* Which settings make sense, alone and together. */
#ifndef CASIMIR_STUDY_SETTINGS_H
#define CASIMIR_STUDY_SETTINGS_H

#include "casimir/study.h"

/* In two dimensions the kernel takes the logarithm of k r, which must not underflow. Between
 * Neumann walls this stands for any lower k, since Xi changes by only k^2 log k. */
#define LEAST_PLANAR_WAVENUMBER 1e-100

/* Beyond it exp(cutoff), which the trapezoid rule's last weight holds, nears overflow. */
#define GREATEST_CUTOFF 600.0

/* Whether it is one of the paper's, which take a dimension and may recycle. */
static inline bool method_projects(CasimirMethod method) {
    return method == CASIMIR_METHOD_ARNOLDI || method == CASIMIR_METHOD_INVERSE_FREE;
}

/* The pointer of a field that only the elements can serve, or NULL. */
const char *settings_need_elements(const CasimirSettings *settings);

CasimirStatus settings_check(const CasimirScene *scene, const CasimirSettings *settings,
                             CasimirError *error);

#endif
