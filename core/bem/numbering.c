#include "bem/numbering.h"

#include "base/table.h"

typedef struct Numbering {
    Table firsts; /* of the unknowns inside an edge; a vertex is an edge to itself */
    uint32_t count;
} Numbering;

static uint32_t claim(Numbering *numbering, uint32_t from, uint32_t to, int count) {
    uint32_t *first = table_entry(&numbering->firsts, edge_key(from, to));
    if (*first == NO_INDEX) {
        *first = numbering->count;
        numbering->count += (uint32_t)count;
    }
    return *first;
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
    Numbering numbering = {0};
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
    return table_destroy(&numbering.firsts) ? numbering.count : 0;
}
