#include "base/memory.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20 };

bool array_reserve(void *array, size_t *capacity, size_t needed, size_t item_size) {
    if (needed <= *capacity)
        return true;
    size_t larger = needed > 2 * *capacity ? needed : 2 * *capacity;
    if (larger > SIZE_MAX / item_size)
        return false;
    void *items;
    memcpy(&items, array, sizeof items);
    items = realloc(items, larger * item_size);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = larger;
    return true;
}

size_t memory_before_huge_page(const void *block) {
    return -(uintptr_t)block % HUGE_PAGE_BYTES;
}

void memory_prefer_huge_pages(void *block, size_t bytes) {
    size_t skipped = memory_before_huge_page(block);
    if (bytes >= skipped + HUGE_PAGE_BYTES)
        madvise((char *)block + skipped, bytes - skipped, MADV_HUGEPAGE);
}
