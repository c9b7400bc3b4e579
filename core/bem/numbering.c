#include "bem/numbering.h"

#include "base/memory.h"
#include "base/random.h"

/* The first of the unknowns inside an edge, or that of a vertex, which is an edge to itself. */
typedef struct Slot {
    uint64_t ends;
    uint32_t first;
    bool used;
} Slot;

typedef struct Numbering {
    Slot *slots;
    size_t mask;
    uint32_t count;
} Numbering;

static uint32_t claim(Numbering *numbering, uint32_t low, uint32_t high, int count) {
    uint64_t ends = (uint64_t)low << 32 | high;
    size_t at = random_mix(ends) & numbering->mask;
    while (numbering->slots[at].used && numbering->slots[at].ends != ends)
        at = (at + 1) & numbering->mask;
    Slot *slot = &numbering->slots[at];
    if (!slot->used) {
        *slot = (Slot){ends, numbering->count, true};
        numbering->count += (uint32_t)count;
    }
    return slot->first;
}

/* steps[c] is degree times the node's barycentric coordinate c. */
static uint32_t unknown_at(Numbering *numbering, const uint32_t vertices[3], const int steps[3],
                           int degree) {
    for (int c = 0; c < 3; c++)
        if (steps[c] == degree)
            return claim(numbering, vertices[c], vertices[c], 1);
    for (int c = 0; c < 3; c++)
        if (steps[c] == 0) {
            int a = (c + 1) % 3, b = (c + 2) % 3;
            int low = vertices[a] < vertices[b] ? a : b, high = a + b - low;
            return claim(numbering, vertices[low], vertices[high], degree - 1) +
                   (uint32_t)steps[high] - 1;
        }
    return numbering->count++;
}

size_t number_unknowns(const Surface *surface, int degree, const uint32_t *order,
                       uint32_t *unknowns) {
    size_t size = 16, most = surface->vertex_count + (degree > 1 ? 3 * surface->element_count : 0);
    while (size < 2 * most)
        size *= 2;
    Numbering numbering = {array_create(size, sizeof(Slot)), size - 1, 0};
    if (!numbering.slots)
        return 0;
    int last_row = surface->corners == 3 ? degree : 0;
    for (size_t e = 0; e < surface->element_count; e++)
        for (int j = 0; j <= last_row; j++)
            for (int i = 0; i + j <= degree; i++) {
                const int steps[3] = {degree - i - j, i, j};
                uint32_t unknown =
                    unknown_at(&numbering, surface->elements[order ? order[e] : e], steps, degree);
                if (unknowns)
                    *unknowns++ = unknown;
            }
    free(numbering.slots);
    return numbering.count;
}
