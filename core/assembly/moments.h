/* Pairs of elements that need a singular rule. Every polynomial of every shape function is a sum of
 * Lagrange functions, so the rule is applied only to those. The resulting moments then give the
 * block of that pair, and of all pairs that are congruent to it. */
#ifndef CASIMIR_ASSEMBLY_MOMENTS_H
#define CASIMIR_ASSEMBLY_MOMENTS_H

#include "assembly/workspace.h"

/* Leaves them in the workspace. An element with itself gives half: adding the transpose makes the
 * whole. */
void moments_integrate(const Integrator *integrator, const Element *const elements[2],
                       const Adjacency *adjacency, Workspace *work);

/* For two flat elements, only the kernels' bare moments, as in a MomentJob, in the precision that
 * the workspace last served. They live in the workspace. */
Matrix moments_integrate_bare(const Integrator *integrator, const Element *const elements[2],
                              const Adjacency *adjacency, Workspace *work);

/* An element that stands in for one of those integrated. */
typedef struct Counterpart {
    const Space *space;
    size_t element;
    uint8_t corners[3]; /* its own corner for each of that element's */
} Counterpart;

/* The workspace's block for such a pair, which may be the mirror image of the one integrated. */
Matrix moments_make_block(const Integrator *integrator, const Counterpart pair[2], bool is_mirrored,
                          Workspace *work);

#endif
