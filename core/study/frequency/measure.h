/* Every integrated output is a weighted sum of Xi(ik) over wavenumbers. With k^2 = q^2 + mass^2:
 *
 * - The energy is 1 / (2 pi) times the integral of Xi dq. At a temperature T it is T times the sum
 *   of Xi at q = 2 pi n T, with half of the term n = 0.
 * - The trace is (s / pi) sin(pi s / 2) times the integral of q^(s - 1) Xi dq.
 * - The energy per length is 1 / (4 pi) times the integral of q Xi dq: the energy with the
 *   wavenumber along the cylinders integrated out. */
#ifndef CASIMIR_STUDY_FREQUENCY_MEASURE_H
#define CASIMIR_STUDY_FREQUENCY_MEASURE_H

#include "study/frequency/stretch.h"

typedef enum Integral {
    INTEGRAL_ENERGY,
    INTEGRAL_TRACE,
    INTEGRAL_PER_LENGTH,
    INTEGRAL_COUNT
} Integral;

/* One wavenumber of a sum. */
typedef struct Atom {
    double excess; /* the wavenumber less the mass */
    double u;      /* its variable in the band's stretch */
    double weight;
} Atom;

/* Fine enough to sum any interpolant of a band to rounding. */
typedef struct Measure {
    Atom *atoms;
    size_t count, capacity;
} Measure;

bool integral_is_wanted(const CasimirStudy *study, Integral integral);

/* The factor of Xi dq at zero temperature. */
double integral_density(const CasimirStudy *study, Integral integral, double q);

/* The caller frees the atoms, whatever the outcome. False if memory ran out. */
bool measure_make(const CasimirStudy *study, const Band *band, Integral integral, Measure *measure);

/* One for each Integral that is wanted. The caller clears them, whatever the outcome. */
bool measures_make(const CasimirStudy *study, const Band *band, Measure measures[INTEGRAL_COUNT]);
void measures_clear(Measure measures[INTEGRAL_COUNT]);

/* sqrt(q^2 + mass^2) - mass, without cancellation. */
static inline double frequency_excess(double q, double mass) {
    return q > 0 && mass > 0 ? q * q / (hypot(q, mass) + mass) : q;
}

#endif
