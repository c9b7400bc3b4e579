/* The blocks between the bodies of one pose, and how they change as the bodies move. */
#ifndef CASIMIR_OPERATOR_INTERACTION_H
#define CASIMIR_OPERATOR_INTERACTION_H

#include "logdet/solution.h"
#include "operator/arrangement.h"

typedef struct LinkBlock LinkBlock;

typedef struct Interaction {
    const Problem *problem;
    Arrangement bodies;
    Gradient *gradients; /* NULL, or as in a Link: where interaction_use_modes adds */
    System system;
    LinkBlock *blocks; /* for each of its couplings */
} Interaction;

/* Set the first three fields. False if memory ran out; destroy the interaction either way. */
bool interaction_assemble(Interaction *interaction);
void interaction_destroy(Interaction *interaction);

/* For a Solution, with the interaction as its context. */
bool interaction_use_modes(void *interaction, const Modes *modes);

#endif
