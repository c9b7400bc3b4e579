/* Bases as bytes. The caller sees to it that they come back whole, and to the same own blocks. */
#ifndef CASIMIR_LOGDET_SAVED_BASES_H
#define CASIMIR_LOGDET_SAVED_BASES_H

#include "casimir/key.h"
#include "logdet/bases.h"

/* Adds to the end of malloc'ed bytes, in single precision if that spoils little of `accuracy`.
 * own has each body's block. False if memory ran out. */
bool bases_save(const Bases *bases, const OwnBlock *const *own, double accuracy,
                CasimirBytes *saved);

/* Of the own blocks it reads only the sizes. False if the bytes do not fit those, or if memory ran
 * out; destroy the bases either way. */
bool bases_load(CasimirBytes saved, const OwnBlock *const *own, size_t body_count, Bases *bases);

#endif
