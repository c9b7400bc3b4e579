/* How the elements of a mesh hang together. */
#ifndef CASIMIR_BASE_TOPOLOGY_H
#define CASIMIR_BASE_TOPOLOGY_H

#include <stddef.h>
#include <stdint.h>

/* Side 3t + c runs from corner c of triangle t to its next corner. */
static inline size_t side_after(size_t side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

/* Corners are numbered as the sides that start at them. */
static inline uint32_t corner_ahead(uint32_t corner, uint32_t steps) {
    return corner - corner % 3 + (corner + steps) % 3;
}

/* For each side, the next one on the same edge, in a ring that ascends and then leads back to its
 * first: itself on a rim, and its twin where two triangles meet. NULL if memory ran out; free() it.
 */
uint32_t *topology_rings(const uint32_t *corners, size_t triangle_count, size_t vertex_count);

/* For each vertex, the least vertex of its connected component. Elements are three indices apart,
 * of which `used` count. NULL if memory ran out; free() it. */
uint32_t *topology_components(const uint32_t *corners, size_t element_count, int used,
                              size_t vertex_count);

#endif
