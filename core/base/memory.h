/* Allocation that checks its arithmetic. All of it is released with free(). */
#ifndef CASIMIR_BASE_MEMORY_H
#define CASIMIR_BASE_MEMORY_H

#include <stdbool.h>
#include <stdlib.h>

#include "casimir/status.h"

enum { CACHE_LINE = 64 };

/* A zeroed array. NULL means failure, even for a count of 0. */
static inline void *array_create(size_t count, size_t item_size) {
    return calloc(count ? count : 1, item_size);
}

/* Makes room for `needed` items in the array whose pointer is at `array`, doubling *capacity.
 * On failure the array is left as it was. */
bool array_reserve(void *array, size_t *capacity, size_t needed, size_t item_size);

/* How many bytes of a block come before the first place where a huge page could start. */
size_t memory_before_huge_page(const void *block);

/* Asks for huge pages within a block, if it can hold one. They spare hundreds of page faults each.
 */
void memory_prefer_huge_pages(void *block, size_t bytes);

static inline CasimirStatus fail_no_memory(CasimirError *error) {
    casimir_fail(error, CASIMIR_NO_MEMORY, NULL,
                 "Out of memory. Use a looser tolerance, a coarser mesh or a larger machine.");
    return CASIMIR_NO_MEMORY;
}

#endif
