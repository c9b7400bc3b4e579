/* A leaf of the cluster tree, with one small rule for all of its elements. */
#ifndef CASIMIR_BEM_LEAF_H
#define CASIMIR_BEM_LEAF_H

#include "bem/quadrature/order.h"
#include "bem/space.h"

/* Leaves are integrated in bulk only by rules of at most this many places. */
enum { MAX_BULK_RULE = 7, MAX_BULK_POINTS = MAX_LEAF_ELEMENTS * MAX_BULK_RULE + WIDEST_VECTOR };

typedef struct Leaf {
    const Side *side;
    const Cluster *cluster;
    const Element *elements; /* its first */
    const uint8_t *slots;
    size_t count, functions;
    Extent extent; /* the greatest of its elements' */
    int degree;    /* that the rule is exact to */
    const ElementRule *rule;
} Leaf;

/* It has no rule yet. */
Leaf leaf_of(const Side *side, size_t index);

/* Takes the cheapest rule of this degree or more; false if that is too large for bulk. */
bool leaf_take_rule(const Integrator *integrator, Leaf *leaf, int degree);

/* The rule's points on all elements, in `numbers`. */
Points leaf_points(const Integrator *integrator, const Leaf *leaf,
                   double numbers[4][MAX_BULK_POINTS]);

/* Adds the sources, one column for each of an element's places and with the target's stride, to the
 * target's columns of its unknowns. */
void leaf_spread(const Kernel *kernel, const Leaf *leaf, size_t element, const double *sources,
                 Matrix target);

#endif
