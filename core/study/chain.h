/* The vectors that a recycled chain hands from one task to the next, as bytes. */
#ifndef CASIMIR_STUDY_CHAIN_H
#define CASIMIR_STUDY_CHAIN_H

#include "casimir/key.h"
#include "logdet/projection.h"

/* One Recycled for each pose, after this node. The caller frees saved->data. */
bool chain_save(const Recycled *poses, size_t count, size_t node, CasimirBytes *saved);

/* False, with no vectors loaded, unless the bytes are those of this node. */
bool chain_load(CasimirBytes saved, size_t node, size_t most_rows, Recycled *poses, size_t count);

#endif
