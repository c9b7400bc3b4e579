/* The kind of rule that a pair of elements takes. */
#ifndef CASIMIR_ASSEMBLY_PAIR_H
#define CASIMIR_ASSEMBLY_PAIR_H

#include "assembly/leaf.h"

/* False if the elements, at this distance, are too close for a product rule. */
bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       double distance, const ElementRule *rules[2]);

typedef enum PairKind { PAIR_NEGLIGIBLE, PAIR_PRODUCT, PAIR_SINGULAR } PairKind;

typedef struct PairPlan {
    PairKind kind;
    const Element *elements[2];
    Adjacency adjacency;
    const ElementRule *rules[2]; /* of a product */
} PairPlan;

/* For an element of each leaf, by its place there. */
PairPlan pair_plan(const Integrator *integrator, const Leaf leaves[2], const size_t indices[2],
                   bool same_surface);

/* A bit for each element of the second leaf that is paired with this one of the first. A leaf with
 * itself takes each pair once. */
static inline uint32_t pair_partners(const Leaf leaves[2], size_t index, bool same_surface) {
    bool is_diagonal = same_surface && leaves[0].cluster == leaves[1].cluster;
    return (uint32_t)(((uint64_t)1 << (is_diagonal ? index + 1 : leaves[1].count)) - 1);
}

#endif
