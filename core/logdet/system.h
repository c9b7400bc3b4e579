/* The operator V of all bodies in one pose, as V~ + C.
 *
 * V~ = L L^T holds the bodies' own blocks, and C those between them. A plane adds to C minus the
 * blocks between every body and every mirror image. With K = inv(L) C inv(L^T),
 * Xi = log det(I + K). Vectors stack the bodies' unknowns in order; densities x and the
 * coordinates z = L^T x in which K acts are both stored so. */
#ifndef CASIMIR_LOGDET_SYSTEM_H
#define CASIMIR_LOGDET_SYSTEM_H

#include "bem/cross_block.h"
#include "logdet/self.h"

/* The finite bodies of a pose, and the plane if there is one. */
typedef struct Arrangement {
    size_t count;
    const Self *const *selves;
    const CasimirPlacement *placements;
    const CasimirPlacement *plane;
} Arrangement;

typedef struct Coupling {
    size_t bodies[2]; /* the first is not after the second */
    bool image;       /* the second is mirrored, and the block is subtracted */
    CrossBlock block;
} Coupling;

typedef struct System {
    Arrangement bodies;
    const Integrator *integrator;
    bool for_loads;
    Team *team;
    size_t *offsets; /* of each body's unknowns, and their total */
    Coupling *couplings;
    size_t coupling_count;
    size_t matvecs; /* products of one block with one vector; a solve with L and L^T is one */
} System;

/* Set the first four fields. False if memory ran out; destroy the system either way. */
bool system_assemble(System *system);
void system_destroy(System *system);

/* The job that makes a coupling's block, in the frame of its first body's space. The caller
 * destroys the layout of its second side. */
bool system_cross_job(const System *system, const Coupling *coupling, CrossJob *job);

/* Takes the coordinates of a body's space to the world. */
CasimirPlacement system_frame(const System *system, size_t body);

static inline size_t system_size(const System *system) {
    return system->offsets[system->bodies.count];
}

static inline Matrix system_part(const System *system, size_t body, Matrix stacked) {
    return matrix_rows(stacked, system->offsets[body],
                       system->offsets[body + 1] - system->offsets[body]);
}

/* product = C densities */
bool system_couple(System *system, Matrix densities, Matrix product);

/* Applies inv(L) or inv(L^T) in place, to each body's own block of vectors or to stacked ones. */
bool system_solve_parts(System *system, Transpose form, const Matrix *parts);
bool system_solve(System *system, Transpose form, Matrix stacked);

/* Fills the vectors with densities whose energy is about 1 for each unknown. */
void system_draw(const System *system, size_t body, uint64_t *seed, Matrix densities);

#endif
