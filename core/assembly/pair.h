/* The product of two rules for two elements that lie apart. */
#ifndef CASIMIR_ASSEMBLY_PAIR_H
#define CASIMIR_ASSEMBLY_PAIR_H

#include "assembly/workspace.h"

/* False if the elements, at this distance, are too close for a product rule. */
bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       double distance, const ElementRule *rules[2]);

#endif
