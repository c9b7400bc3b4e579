/* Whether a finished point can be trusted, and what to tell the user if not. */
#ifndef CASIMIR_STUDY_DIAGNOSTIC_H
#define CASIMIR_STUDY_DIAGNOSTIC_H

#include "study/refine.h"

typedef enum Diagnostic {
    DIAGNOSTIC_LIMIT,     /* refinement was stopped */
    DIAGNOSTIC_FIXED,     /* the job's own meshes are too coarse for the tolerance */
    DIAGNOSTIC_UNSETTLED, /* the frequency rule or the solver did not reach the tolerance */
    DIAGNOSTIC_DIMENSION,
    DIAGNOSTIC_TRAPEZOID,
    DIAGNOSTIC_RESONANCE,
    DIAGNOSTIC_UNDERFLOW,
    DIAGNOSTIC_COUNT
} Diagnostic;

/* How many points have a trouble, and the one that has it worst. */
typedef struct Tally {
    size_t count, point;
    double figure, detail;
} Tally;

/* Adds the point's troubles to the tallies, and returns whether it has met the tolerance. */
bool diagnostics_judge(Tally tallies[DIAGNOSTIC_COUNT], const OutputsJob *job,
                       const Standing *standing, const CasimirPoint *point);

void diagnostics_describe(const Tally tallies[DIAGNOSTIC_COUNT], const CasimirStudy *study,
                          Texts *warnings);

#endif
