/* The `auto` method: block Lanczos on K, with a basis for each body. */
#ifndef CASIMIR_LOGDET_BLOCK_KRYLOV_H
#define CASIMIR_LOGDET_BLOCK_KRYLOV_H

#include "casimir/key.h"
#include "logdet/solution.h"

/* Lives for all poses at one wavenumber, each of which starts from the bases of those before. */
typedef struct BlockKrylov BlockKrylov;

/* start is empty, or bases that block_krylov_save gave at any wavenumber; bases for other meshes
 * are ignored. It is borrowed until the first solve. */
BlockKrylov *block_krylov_create(size_t body_count, CasimirBytes start);
void block_krylov_destroy(BlockKrylov *krylov);

/* Grows the bases until the estimated relative error of Xi is below `accuracy`. */
CasimirStatus block_krylov_solve(BlockKrylov *krylov, System *system, double accuracy,
                                 Solution *solution, CasimirError *error);

bool block_krylov_used_start(const BlockKrylov *krylov);

/* The caller frees saved->data. False if memory ran out. */
bool block_krylov_save(const BlockKrylov *krylov, const System *system, CasimirBytes *saved);

#endif
