/* Recognising pairs of elements that a rigid motion or a reflection takes to each other. Meshes of
 * symmetric shapes repeat their costly pairs many times over. */
#ifndef CASIMIR_ASSEMBLY_CONGRUENCE_H
#define CASIMIR_ASSEMBLY_CONGRUENCE_H

#include "space/space.h"

/* A pair in the order that all congruent pairs share. */
typedef struct CongruenceKey {
    uint64_t hash; /* equal for congruent pairs, unless rounding parts them */
    uint32_t elements[2];
    uint8_t corners[2][3];
    bool is_mirrored; /* pairs that differ in this are reflections of each other */
} CongruenceKey;

CongruenceKey congruence_key(const Space *space, size_t first, size_t second);

#endif
