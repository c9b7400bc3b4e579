/* Whether a finished point can be trusted, and what to tell the user if not. */
#ifndef CASIMIR_STUDY_DIAGNOSTIC_H
#define CASIMIR_STUDY_DIAGNOSTIC_H

#include "study/refine.h"

typedef enum Diagnostic {
    DIAGNOSTIC_LIMIT,     /* refinement was stopped */
    DIAGNOSTIC_FIXED,     /* the job's own meshes are too coarse for the tolerance */
    DIAGNOSTIC_SURFACE,   /* a smooth surface is too doubtful for it */
    DIAGNOSTIC_UNSETTLED, /* the frequency rule or the solver did not reach the tolerance */
    DIAGNOSTIC_DIMENSION,
    DIAGNOSTIC_TRAPEZOID,
    DIAGNOSTIC_RESONANCE,
    DIAGNOSTIC_NO_TERM, /* only the static term counts, and it is 0 */
    DIAGNOSTIC_UNDERFLOW,
    DIAGNOSTIC_COUNT
} Diagnostic;

/* How many points earn a diagnostic, and the one that has it worst. */
typedef struct Incidence {
    size_t count, point;
    double figure; /* how bad it is there: a relative error, or a resonance's gain */
    double detail; /* the Limit, or the resonance's wavenumber */
} Incidence;

/* Adds the point's diagnostics to the incidences, and returns whether it has met the tolerance. */
bool diagnostics_judge(Incidence incidences[DIAGNOSTIC_COUNT], const OutputsJob *job,
                       const PointState *state, const CasimirPoint *point);

void diagnostics_describe(const Incidence incidences[DIAGNOSTIC_COUNT], const CasimirStudy *study,
                          Texts *warnings);

#endif
