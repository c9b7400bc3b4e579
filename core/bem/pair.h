/* The integrals of the basis functions of two elements against the Green's function. */
#ifndef CASIMIR_BEM_PAIR_H
#define CASIMIR_BEM_PAIR_H

#include "base/memory.h"
#include "bem/quadrature/paired.h"

/* Entry a * MAX_FUNCTIONS + b is for function a of the first element and b of the second. */
typedef double PairBlock[MAX_FUNCTIONS * MAX_FUNCTIONS];

enum { MAX_CONTRACTIONS = MAX_RADIAL_POINTS * MAX_RULE_POINTS };

typedef struct PointBuffer {
    double numbers[4][MAX_RULE_POINTS];
} PointBuffer;

/* One thread's scratch space. */
typedef struct PairWork {
    Pairing pairing;
    Contraction contractions[MAX_CONTRACTIONS];
    _Alignas(CACHE_LINE) PointBuffer points[2];
    double values[MAX_RULE_POINTS * MAX_RULE_POINTS];
    double potentials[MAX_FUNCTIONS * MAX_RULE_POINTS];
} PairWork;

void pair_block_clear(size_t functions, PairBlock block);

/* The rule's points on the element, in the buffer. */
Points element_points(const Integrator *integrator, const Element *element, const ElementRule *rule,
                      PointBuffer *buffer);

/* The product rule for elements that do not touch; false if they are too close for one. */
bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       const ElementRule *rules[2]);

void pair_by_product(const Integrator *integrator, const Element *const elements[2],
                     const ElementRule *const rules[2], PairWork *work, PairBlock block);

#endif
