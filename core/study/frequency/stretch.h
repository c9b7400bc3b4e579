/* The change of variable k(u) in which Xi is interpolated. It takes the wavenumbers from the mass
 * to a few over the gap onto an interval of u, on which log|Xi| + 2 k gap is close to a polynomial.
 */
#ifndef CASIMIR_STUDY_FREQUENCY_STRETCH_H
#define CASIMIR_STUDY_FREQUENCY_STRETCH_H

#include <math.h>

#include "study/study.h"

typedef enum StretchKind {
    STRETCH_REGULAR, /* k = mass + knee (e^u - 1), for a Xi that is analytic at the mass */
    STRETCH_PLANAR   /* k = knee exp(u - e^-u), for a massless field in two dimensions */
} StretchKind;

typedef struct Stretch {
    StretchKind kind;
    double mass, knee;
    double from, to; /* u at the first and at the last node */
} Stretch;

/* The extension moves the last node out by that many times 1 / gap. */
Stretch stretch_of(const CasimirStudy *study, const Band *band, double extension);

/* k - mass at u. */
double stretch_excess(const Stretch *stretch, double u);

/* The inverse of that. */
double stretch_variable(const Stretch *stretch, double excess);

/* u on the scale where the nodes run from -1 to 1. */
static inline double stretch_place(const Stretch *stretch, double u) {
    return 2 * (u - stretch->from) / (stretch->to - stretch->from) - 1;
}

/* log(k / knee) under the planar stretch. */
static inline double stretch_logarithm(double u) {
    return u - exp(-u);
}

/* Far from a Dirichlet body its monopole leads, and Xi falls as exp(-2 k gap). With any other wall
 * a dipole leads, and Xi falls as (k gap)^4 exp(-2 k gap). This is how much farther k gap must go.
 */
double stretch_dipole_extension(const CasimirStudy *study, const Band *band);

#endif
