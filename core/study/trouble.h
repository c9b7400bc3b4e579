/* Whether a finished point can be trusted, and what to tell the user if not. */
#ifndef CASIMIR_STUDY_TROUBLE_H
#define CASIMIR_STUDY_TROUBLE_H

#include "study/refine.h"

typedef enum Trouble {
    TROUBLE_LIMIT,     /* refinement was stopped */
    TROUBLE_FIXED,     /* the job's own meshes are too coarse for the tolerance */
    TROUBLE_UNSETTLED, /* the frequency rule or the solver did not reach the tolerance */
    TROUBLE_DIMENSION,
    TROUBLE_TRAPEZOID,
    TROUBLE_RESONANCE,
    TROUBLE_UNDERFLOW,
    TROUBLE_COUNT
} Trouble;

/* How many points have a trouble, and the one that has it worst. */
typedef struct Tally {
    size_t count, point;
    double figure, detail;
} Tally;

/* Adds the point's troubles to the tallies, and returns whether it has met the tolerance. */
bool troubles_judge(Tally tallies[TROUBLE_COUNT], const OutputsJob *job, const Standing *standing,
                    const CasimirPoint *point);

void troubles_describe(const Tally tallies[TROUBLE_COUNT], const CasimirStudy *study,
                       Texts *warnings);

#endif
