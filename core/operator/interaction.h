/* The blocks between the bodies of one pose, and how they change as the bodies move. */
#ifndef CASIMIR_OPERATOR_INTERACTION_H
#define CASIMIR_OPERATOR_INTERACTION_H

#include "assembly/cross_block.h"
#include "assembly/gradient.h"
#include "logdet/solution.h"
#include "operator/problem.h"

/* The finite bodies, and the plane if there is one. */
typedef struct Arrangement {
    size_t count;
    const Scatterer *const *scatterers;
    const CasimirPlacement *placements;
    const CasimirPlacement *plane;
    const Wall *plane_wall;
} Arrangement;

/* What makes one of the system's couplings. */
typedef struct Link {
    bool is_image; /* the second body is seen in the plane */
    CrossBlock block;
} Link;

typedef struct Interaction {
    const Problem *problem;
    Arrangement bodies;
    /* NULL, or where interaction_use_modes adds the derivatives of Xi: for each body and then for
     * the plane, in the world's axes, with turns about the body's position. */
    Gradient *gradients;
    System system;
    Link *links;
} Interaction;

/* Set the first three fields. False if memory ran out; destroy the interaction either way. */
bool interaction_assemble(Interaction *interaction);
void interaction_destroy(Interaction *interaction);

/* For a Solution, with the interaction as its context. */
bool interaction_use_modes(void *interaction, const Modes *modes);

#endif
