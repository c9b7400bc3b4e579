#include "support/heap.h"

#include <malloc.h>

#include "base/memory.h"

/* The most that glibc takes from its heap, and not from a mapping of its own; and its usual step.
 */
enum { GREATEST_BLOCK = 32 << 20, USUAL_GROWTH = 128 << 10 };

/* All before the first huge page, held so that nothing uses it. It reaches past the end of the
 * probe, since malloc's mark there has already taken an ordinary page. */
static void *skipped;

void heap_renew(int megabytes) {
    const size_t probe = GREATEST_BLOCK / 2;
    mallopt(M_MMAP_THRESHOLD, GREATEST_BLOCK);
    mallopt(M_TRIM_THRESHOLD, (megabytes << 20) + GREATEST_BLOCK);
    mallopt(M_ARENA_MAX, 1);
    free(skipped);
    skipped = NULL;
    malloc_trim(0);
    /* One allocation grows the heap by all of it, untouched. */
    mallopt(M_TOP_PAD, megabytes << 20);
    char *block = malloc(probe);
    mallopt(M_TOP_PAD, USUAL_GROWTH);
    if (!block)
        return;
    memory_prefer_huge_pages(block + probe, (size_t)megabytes << 20);
    skipped = realloc(block, probe + memory_before_huge_page(block + probe));
}
