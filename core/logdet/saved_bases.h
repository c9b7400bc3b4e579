/* The bases of the method `auto` as bytes, for a later task to start from. */
#ifndef CASIMIR_LOGDET_SAVED_BASES_H
#define CASIMIR_LOGDET_SAVED_BASES_H

#include "casimir/key.h"
#include "logdet/system.h"

/* densities: for each body, at most `widest` columns. The caller frees saved->data. */
bool bases_save(const System *system, const Matrix *densities, size_t widest, CasimirBytes *saved);

/* The stacked densities, or no columns if they do not fit the system. */
Matrix bases_load(const System *system, CasimirBytes saved);

#endif
