/* How the elements of a mesh hang together. */
#ifndef CASIMIR_BASE_TOPOLOGY_H
#define CASIMIR_BASE_TOPOLOGY_H

#include <stddef.h>
#include <stdint.h>

/* Side 3t + c runs from corner c of triangle t to its next corner. */
static inline size_t side_after(size_t side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

/* For each side, the next one on the same edge, in a ring that ascends and then leads back to its
 * first: itself on a rim, and its twin where two triangles meet. NULL if memory ran out; free() it.
 */
uint32_t *topology_rings(const uint32_t *corners, size_t triangle_count, size_t vertex_count);

/* Disjoint sets of vertices as a forest of parents, at first one set a vertex. NULL if memory ran
 * out; free() it. */
uint32_t *sets_create(size_t count);
/* The least member of a vertex's set. */
uint32_t sets_find(uint32_t *parents, uint32_t vertex);
void sets_join(uint32_t *parents, uint32_t a, uint32_t b);

/* For each vertex, the least vertex of its connected component. Elements are three indices apart,
 * of which `used` count. NULL if memory ran out; free() it. */
uint32_t *topology_components(const uint32_t *corners, size_t element_count, int used,
                              size_t vertex_count);

#endif
