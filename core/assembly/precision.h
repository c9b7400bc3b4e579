/* Whether pairs of elements are integrated in doubles or, at twice the rate or more, in floats. */
#ifndef CASIMIR_ASSEMBLY_PRECISION_H
#define CASIMIR_ASSEMBLY_PRECISION_H

#include "assembly/backend/pair_loops.h"
#include "assembly/quadrature/order.h"
#include "space/space.h"

typedef struct Precision {
    const PairLoops *loops;
    bool is_single;
    double unit; /* of length: a power of two */
    Green green; /* in that unit */
} Precision;

/* The unit to that power. */
static inline double precision_scale(const Precision *precision, int dimension) {
    return ldexp(1, dimension * ilogb(precision->unit));
}

/* The relative error that floats would leave between two sides; infinite beyond their range. */
double precision_single_error(const Form *form, const Side sides[2]);

/* Floats are taken where that error is well below what the integrator allows. */
Precision precision_choose(const Integrator *integrator, const Side sides[2], double single_error);

#endif
