#include "base/sets.h"

#include "base/memory.h"

uint32_t *sets_create(size_t count) {
    uint32_t *parents = array_create(count, sizeof *parents);
    for (size_t i = 0; parents && i < count; i++)
        parents[i] = (uint32_t)i;
    return parents;
}

/* Each step halves the path. The first needs no test, and is nearly always the last. */
uint32_t sets_find(uint32_t *parents, uint32_t member) {
    do
        member = parents[member] = parents[parents[member]];
    while (parents[member] != member);
    return member;
}

void sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = sets_find(parents, a);
    b = sets_find(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}
