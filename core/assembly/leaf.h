/* A leaf of the cluster tree, with one small rule for all of its elements. */
#ifndef CASIMIR_ASSEMBLY_LEAF_H
#define CASIMIR_ASSEMBLY_LEAF_H

#include "assembly/workspace.h"

typedef struct Leaf {
    const Side *side;
    const Cluster *cluster;
    const Element *elements; /* its first */
    size_t count;
    size_t distinct_dofs; /* all, or those of the first of twin parts */
    Extent extent;        /* the greatest of its elements' */
    int degree;           /* that the rule is exact to */
    const ElementRule *rule;
} Leaf;

/* It has no rule yet. */
Leaf leaf_of(const Side *side, size_t index);

static inline const Ball *leaf_ball(const Leaf *leaf) {
    return &leaf->side->layout.balls[leaf->cluster - leaf->side->space->clusters];
}

/* Takes the cheapest rule of this degree or more; false if that is too large for bulk. */
bool leaf_take_rule(const Integrator *integrator, Leaf *leaf, int degree);

/* The rule's points on all elements, in the workspace, and each element's samples there as the
 * form's first side. */
Points leaf_sample(const Integrator *integrator, const Leaf *leaf, Workspace *work,
                   const Samples *samples[MAX_LEAF_ELEMENTS]);

/* The field's scale on each distinct dof, with zero padding. Returns the place in the leaf's list
 * from which those stand for the field's own dofs. */
size_t leaf_scale_dofs(const Leaf *leaf, const Field *field, double *scales);

/* The places of an element's dofs in the leaf's list. */
static inline const uint32_t *leaf_slots(const Leaf *leaf, const Samples *samples) {
    return leaf->side->space->leaf_slots + samples->first_incidence;
}

#endif
