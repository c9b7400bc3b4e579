/* The block of two elements that lie apart, by a product of two rules. */
#ifndef CASIMIR_ASSEMBLY_PAIR_H
#define CASIMIR_ASSEMBLY_PAIR_H

#include "assembly/workspace.h"

/* False if the elements, at this distance, are too close for a product rule. */
bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       double distance, const ElementRule *rules[2]);

/* The result is the workspace's block. */
Matrix pair_by_product(const Integrator *integrator, const Samples *first, const Samples *second,
                       Workspace *work);

#endif
