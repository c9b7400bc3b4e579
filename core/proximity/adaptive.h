/* The integral of an energy and a force over one variable, by halving the worst interval. */
#ifndef CASIMIR_PROXIMITY_ADAPTIVE_H
#define CASIMIR_PROXIMITY_ADAPTIVE_H

#include "casimir/result.h"

typedef struct Integrand {
    CasimirProximity (*at)(void *context, double x);
    void *context;
} Integrand;

enum { MOST_BREAKS = 33 };

static inline void proximity_add(CasimirProximity *sum, double factor, CasimirProximity term) {
    sum->energy += factor * term.energy;
    sum->force += factor * term.force;
}

/* By Gauss's rule of three points. */
CasimirProximity integral_by_gauss(Integrand integrand, double from, double to);

/* From the first of the ascending breaks to the last, to about 1e-5. */
CasimirProximity integral_adaptive(Integrand integrand, const double *breaks, size_t count);

#endif
