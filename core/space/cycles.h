/* The global loops of a surface: the currents without divergence that are no curl. There is one for
 * each hole, and two for each handle. */
#ifndef CASIMIR_SPACE_CYCLES_H
#define CASIMIR_SPACE_CYCLES_H

#include "space/manifold.h"

/* A unit current crosses a triangle by turning around one corner, as sign * curl l_corner. */
typedef struct Crossing {
    uint32_t element, cycle;
    int corner, sign;
} Crossing;

typedef struct Cycles {
    size_t count, crossing_count, capacity;
    Crossing *crossings; /* by ascending element; free() it */
} Cycles;

/* For triangles. False if memory ran out. */
bool cycles_find(const Manifold *manifold, Cycles *cycles);

#endif
