/* A leaf of the cluster tree, with one small rule for all of its elements. */
#ifndef CASIMIR_ASSEMBLY_LEAF_H
#define CASIMIR_ASSEMBLY_LEAF_H

#include "assembly/workspace.h"

typedef struct Leaf {
    const Side *side;
    const Cluster *cluster;
    const Element *elements; /* its first */
    size_t count;
    Extent extent; /* the greatest of its elements' */
    int degree;    /* that the rule is exact to */
    const ElementRule *rule;
} Leaf;

/* It has no rule yet. */
Leaf leaf_of(const Side *side, size_t index);

/* Takes the cheapest rule of this degree or more; false if that is too large for bulk. */
bool leaf_take_rule(const Integrator *integrator, Leaf *leaf, int degree);

/* The rule's points on all elements, in the workspace's room for that side, and each element's
 * samples at them. */
Points leaf_sample(const Integrator *integrator, int side, const Leaf *leaf, Workspace *work,
                   const Samples *samples[MAX_LEAF_ELEMENTS]);

/* The places of an element's dofs in the leaf's list. */
static inline const uint32_t *leaf_slots(const Leaf *leaf, const Samples *samples) {
    return leaf->side->space->leaf_slots + samples->first_incidence;
}

#endif
