/* The axis of wavenumbers that a study works on: Xi at imaginary ones, or the spectral shift at
 * real ones. This is all that the planner knows of the difference. */
#ifndef CASIMIR_STUDY_AXIS_H
#define CASIMIR_STUDY_AXIS_H

#include "casimir/study.h"

typedef struct Axis {
    /* Whether the field decays as exp(-k r). Only then can far parts be left out, does Xi follow
     * the gap smoothly, and does one wavenumber's subspace serve the next. */
    bool decays;
    /* An element spans at most so many decay lengths 1 / k where the field is, and so many radians
     * of a wave. */
    double decays_per_element, radians_per_element;
    double error_factor; /* a level's typical error, over that of Xi */
    /* Over those of real symmetric matrices: the time of an own block's integrals, that of the
     * algebra, and the bytes of an own block and of all else. */
    double integral_cost, algebra_cost, own_bytes, other_bytes;
} Axis;

const Axis *axis_of(const CasimirSettings *settings);

#endif
