/* Disjoint sets of indices, as a forest of parents (union-find). */
#ifndef CASIMIR_BASE_SETS_H
#define CASIMIR_BASE_SETS_H

#include <stddef.h>
#include <stdint.h>

/* At first each index is a set of its own. NULL if memory ran out; free() it. */
uint32_t *sets_create(size_t count);

/* The least member of the set. */
uint32_t sets_find(uint32_t *parents, uint32_t member);
void sets_join(uint32_t *parents, uint32_t a, uint32_t b);

#endif
