/* Recognising pairs of elements that a rigid motion or a reflection takes to each other. Meshes of
 * symmetric shapes repeat their costly pairs many times over. */
#ifndef CASIMIR_BEM_CONGRUENCE_H
#define CASIMIR_BEM_CONGRUENCE_H

#include "bem/space.h"

/* A pair in the order that all congruent pairs share. */
typedef struct Likeness {
    uint64_t hash; /* equal for congruent pairs, unless rounding parts them */
    uint32_t elements[2];
    uint8_t corners[2][3];
} Likeness;

Likeness likeness_of(const Space *space, size_t first, size_t second);

/* functions[f] becomes the element's own number for function f of the shared order. */
void likeness_functions(const ElementKind *kind, const uint8_t corners[3], int *functions);

#endif
