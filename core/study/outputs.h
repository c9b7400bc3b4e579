/* The numbers that a point reports, from the values at its nodes. Each is a weighted sum of them.
 */
#ifndef CASIMIR_STUDY_OUTPUTS_H
#define CASIMIR_STUDY_OUTPUTS_H

#include "study/frequency/measure.h"
#include "study/task_list.h"

typedef struct Output {
    bool wanted;
    Vec3 value;       /* a number is its x */
    double magnitude; /* the same sum over the magnitudes of Xi: a number's size if nothing
                         cancelled */
    double natural;   /* a force's or torque's size if nothing cancelled; 0 for a number */
    double floor;     /* the least size that the tolerance is relative to */
    double reserved;  /* of what the tolerance allows, for the doubt about a surface */
    CasimirErrorSources errors;
    double tail_error;      /* the part of errors.frequency that lies beyond the last node */
    double change;          /* from a coarser level: the sum of the sizes of its terms' changes */
    double doubt;           /* the same sum of the doubts of lifted values */
    double subspace_change; /* that a smaller subspace makes, under the paper's methods */
} Output;

/* With listed wavenumbers there is one output for each. Otherwise come the Integrals, and then a
 * force and a torque for each body and for the plane, and last the force gradient. */
size_t outputs_count(const CasimirStudy *study);

typedef struct OutputsJob {
    const CasimirStudy *study;
    const Band *band;
    size_t point;
    const Measure *measures; /* for each Integral, on Chebyshev nodes */
} OutputsJob;

/* Leaves the mesh's error NaN. coarser is NULL, or on the same nodes. False if memory ran out. */
bool outputs_find(const OutputsJob *job, const Series *series, const Series *coarser,
                  Output *outputs);

double output_size(const Output *output);

/* The sum of the errors that are known. */
double output_error(const Output *output);

/* The error that the tolerance allows it. */
double output_allowance(const CasimirStudy *study, const Output *output);

/* The greatest error of the outputs as a share of what the tolerance allows each. */
double outputs_error_ratio(const CasimirStudy *study, const Output *outputs, bool with_frequency);

#endif
