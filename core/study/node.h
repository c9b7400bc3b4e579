/* The work at one wavenumber: the bodies' own blocks once, and then each pose. */
#ifndef CASIMIR_STUDY_NODE_H
#define CASIMIR_STUDY_NODE_H

#include "casimir/task.h"
#include "logdet/projection.h"
#include "study/request.h"

/* For the study's prepared level. */
typedef struct NodeJob {
    const CasimirStudy *study;
    const Request *request;
    double k;
    Team *team;
    CasimirBytes start; /* a stored subspace, or any bytes */
    Recycled *recycled; /* for each pose, or NULL */
} NodeJob;

/* Fills the outcome's values, which exist; adds its matvecs; and keeps Krylov's bases. */
CasimirStatus node_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error);

#endif
