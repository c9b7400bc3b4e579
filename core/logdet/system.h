/* The operator V of all bodies in one pose, as V~ + C.
 *
 * V~ = L S L^T holds the bodies' own blocks, with S = +-1, and C those between them. A plane adds
 * to C a block between every two bodies, and between each body and itself. With K = inv(L) C
 * inv(L^T), Xi = log det(I + S K), which can have either sign. Vectors stack the bodies' dofs in
 * order; densities x and the coordinates z = L^T x in which K acts are both stored so. */
#ifndef CASIMIR_LOGDET_SYSTEM_H
#define CASIMIR_LOGDET_SYSTEM_H

#include <math.h>

#include "linalg/block_matrix.h"
#include "linalg/factor.h"

/* All like bodies share one, in all poses. */
typedef struct OwnBlock {
    size_t size, positive_rows; /* S is -1 on the rest */
    double *scales;             /* 1 / sqrt|diagonal|, or an estimate of it */
    /* The block's factor; or for a method that takes none, its matrix and the factor of a sparse
     * preconditioner, which may be NULL. Subtraction needs both the factor and the matrix. */
    Factor *factor;
    HalfMatrix matrix;
    double rounding; /* the share of each mode of K that a factor in single precision changes */
    HMatrix scaled;  /* absent unless the factor is hierarchical: what that was made from */
} OwnBlock;

static inline bool own_block_has_both_signs(const OwnBlock *block) {
    return block->positive_rows > 0 && block->positive_rows < block->size;
}

void own_block_destroy(OwnBlock *block);

typedef struct Coupling {
    size_t bodies[2];         /* the first is not after the second */
    const BlockMatrix *block; /* empty for the hierarchical method, which has it streamed */
} Coupling;

/* It owns none of its arrays. */
typedef struct System {
    size_t body_count, coupling_count;
    const OwnBlock *const *own;
    const size_t *offsets; /* of each body's dofs, and their total */
    const Coupling *couplings;
    bool has_trace; /* bodies are coupled to themselves, so Xi is of the first order in K */
    double k;       /* for messages */
    Team *team;
    size_t matvecs; /* products of one block with one vector; a solve with L and L^T is one */
} System;

static inline size_t system_size(const System *system) {
    return system->offsets[system->body_count];
}

static inline Matrix system_part(const System *system, size_t body, Matrix stacked) {
    return matrix_rows(stacked, system->offsets[body],
                       system->offsets[body + 1] - system->offsets[body]);
}

/* 1 or -1 where S is a multiple of the identity, and otherwise 0. */
double system_sign(const System *system);

/* The greatest of the own blocks'. */
double system_rounding(const System *system);

/* Multiplies stacked vectors by S. */
void system_apply_signs(const System *system, Matrix stacked);

/* A body that has both signs cancels within itself, even where its reflection is all of one sign.
 * From it on, only the sum of a body's terms counts toward the magnitude of Xi. */
bool system_cancels_within(const System *system, size_t body);

/* For a pivot of V that has the wrong sign. */
CasimirStatus system_fail_indefinite(const System *system, CasimirError *error);

/* product = C densities */
bool system_couple(System *system, Matrix densities, Matrix product);

/* Applies inv(L) or inv(L^T) in place, to each body's own block of vectors or to stacked ones. */
bool system_solve_parts(System *system, Transpose form, const Matrix *parts);
bool system_solve(System *system, Transpose form, Matrix stacked);

/* Fills the vectors with densities whose energy is about 1 for each dof. */
void system_draw(const System *system, size_t body, uint64_t *seed, Matrix densities);

#endif
