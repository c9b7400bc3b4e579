/* The method `krylov`: block Lanczos on K, with a basis for each body. */
#ifndef CASIMIR_LOGDET_BLOCK_KRYLOV_H
#define CASIMIR_LOGDET_BLOCK_KRYLOV_H

#include "logdet/bases.h"

/* Lives for all poses at one wavenumber, each of which starts from the bases of those before. */
typedef struct BlockKrylov BlockKrylov;

BlockKrylov *block_krylov_create(size_t body_count);
void block_krylov_destroy(BlockKrylov *krylov);

/* Grows the bases until the estimated relative error of Xi is below `accuracy`. */
CasimirStatus block_krylov_solve(BlockKrylov *krylov, System *system, double accuracy,
                                 Solution *solution, CasimirError *error);

/* Whether the next solve will begin anew: bases that have gathered the directions of many unlike
 * poses cost more than new ones. */
bool block_krylov_is_stale(const BlockKrylov *krylov);

/* Whether it has solved any pose. */
bool block_krylov_has_bases(const BlockKrylov *krylov);

/* Makes the bases fit to serve with no factor, and lends them until the next solve, for which they
 * must be stale. own has each body's block. NULL if memory ran out. */
const Bases *block_krylov_end_bases(BlockKrylov *krylov, const OwnBlock *const *own);

#endif
