#include "support/heap.h"

#include <malloc.h>

#include "base/memory.h"

/* The first is the most that glibc allows. */
enum { GREATEST_BLOCK = 32 << 20, KEPT_BYTES = 64 << 20, HUGE_BYTES = 30 << 20 };

/* The ordinary pages before the first huge one, held so that nothing uses them. */
static void *skipped;

void heap_renew(void) {
    mallopt(M_MMAP_THRESHOLD, GREATEST_BLOCK);
    mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    mallopt(M_ARENA_MAX, 1);
    free(skipped);
    skipped = NULL;
    malloc_trim(0);
    char *block = malloc(HUGE_BYTES);
    if (block) {
        memory_prefer_huge_pages(block, HUGE_BYTES);

        skipped = realloc(block, memory_before_huge_page(block) + 1);
    }
}
