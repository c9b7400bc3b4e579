/* The degrees of freedom (dofs) of a space, as signed sums of the elements' shape functions. */
#ifndef CASIMIR_SPACE_NUMBERING_H
#define CASIMIR_SPACE_NUMBERING_H

#include "space/basis.h"
#include "space/manifold.h"

typedef enum Conformity {
    /* Continuous functions, free on rims. Any mesh will do. */
    CONFORMITY_DENSITY,
    /* Continuous functions that vanish on rims: nodal ones, and the constants. */
    CONFORMITY_JUMP,
    /* Currents with no flux over rims, split into loops and a tree: nodal, cycles and fluxes. */
    CONFORMITY_CURRENT
} Conformity;

/* An operator can treat these apart. So what vanishes on a family, as its curl or its divergence
 * may, is formed as a zero and not by cancellation, and each can be scaled by its power of k. */
typedef enum Family {
    FAMILY_NODAL,    /* Lagrange functions, or the local loops that are their curls */
    FAMILY_CONSTANT, /* 1 on a closed part, in place of one of its nodal functions */
    FAMILY_CYCLE,    /* global loops */
    FAMILY_FLUX,     /* currents with a divergence: across the edges of a tree, and bubbles */
    FAMILY_COUNT
} Family;

enum { MAX_PARTS = 2, GROUP_COUNT = MAX_PARTS * FAMILY_COUNT };

/* A space is a direct sum of parts, such as electric and magnetic currents. */
typedef struct SpaceKind {
    int part_count;
    Conformity parts[MAX_PARTS];
} SpaceKind;

typedef struct Numbering {
    size_t dof_count, cycle_count; /* the second in each part that has them */
    size_t part_ends[MAX_PARTS];   /* each part's dofs follow those of the one before */
    bool has_twin_parts;           /* two, with the same functions in the same order */
    /* An incidence says that a dof holds a shape function of an element, with a sign. They are
     * ordered by element, part and family; each such group has a start, and the last an end. */
    uint32_t *starts, *dofs;
    uint8_t *shapes;
    int8_t *signs;
    size_t most_incidences; /* of one element */
} Numbering;

static inline size_t numbering_start(const Numbering *numbering, size_t element) {
    return numbering->starts[element * GROUP_COUNT];
}

/* Numbers the dofs as they first appear, but the cycles last in their part. A part that would have
 * none gets one without incidences. False if memory ran out; destroy the numbering either way. */
bool numbering_make(Connectivity mesh, int degree, SpaceKind kind, Numbering *numbering);
void numbering_destroy(Numbering *numbering);

#endif
