/* The blocks between the bodies of one pose, and how they change as the bodies move. */
#ifndef CASIMIR_OPERATOR_INTERACTION_H
#define CASIMIR_OPERATOR_INTERACTION_H

#include "logdet/hierarchical.h"
#include "operator/arrangement.h"

typedef struct LinkBlock LinkBlock;

typedef struct Interaction {
    const Problem *problem;
    Arrangement bodies;
    Gradient *gradients; /* NULL, or as in a Link: where interaction_use_weights adds */
    bool is_streamed;    /* the blocks are made only as an H-matrix takes them */
    System system;
    CouplingSource source; /* if it is streamed */
    DofCluster **clusters; /* of each body, for that */
    LinkBlock *blocks;     /* for each of its couplings */
    double image_error;    /* relative; 0 unless a line of images missed the integrals' accuracy */
} Interaction;

/* Set the first four fields. False if memory ran out; destroy the interaction either way. */
bool interaction_assemble(Interaction *interaction);
void interaction_destroy(Interaction *interaction);

/* For a Solution, with the interaction as its context. */
bool interaction_use_weights(void *interaction, size_t coupling, const HMatrix *weights);

#endif
