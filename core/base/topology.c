#include "base/topology.h"

#include "base/memory.h"
#include "base/sets.h"
#include "base/table.h"

static uint64_t edge_of(const uint32_t *corners, size_t side) {
    return edge_key(corners[side], corners[side_after(side)]);
}

/* The sides are first listed by their lesser vertex, with `rings` for the links. Within a list, the
 * greater vertex tells the edge. */
uint32_t *topology_rings(const uint32_t *corners, size_t triangle_count, size_t vertex_count) {
    uint32_t *rings = array_create(3 * triangle_count, sizeof *rings);
    struct {
        uint32_t first;          /* of the sides that have this for their lesser vertex */
        uint32_t latest, lesser; /* side that has it for its greater one, and that side's list */
    } *vertices = array_create(vertex_count, sizeof *vertices);
    if (!rings || !vertices) {
        free(rings);
        free(vertices);
        return NULL;
    }
    for (size_t v = 0; v < vertex_count; v++)
        vertices[v].first = vertices[v].lesser = NO_INDEX;
    for (size_t side = 3 * triangle_count; side-- > 0;) {
        uint32_t *first = &vertices[edge_of(corners, side) >> 32].first;
        rings[side] = *first;
        *first = (uint32_t)side;
    }
    for (uint32_t v = 0; v < vertex_count; v++)
        for (uint32_t side = vertices[v].first, next; side != NO_INDEX; side = next) {
            uint32_t greater = (uint32_t)edge_of(corners, side);
            uint32_t before = vertices[greater].lesser == v ? vertices[greater].latest : side;
            next = rings[side];
            rings[side] = rings[before];
            rings[before] = side;
            vertices[greater].latest = side;
            vertices[greater].lesser = v;
        }
    free(vertices);
    return rings;
}

uint32_t *topology_components(const uint32_t *corners, size_t element_count, int used,
                              size_t vertex_count) {
    uint32_t *parents = sets_create(vertex_count);
    if (!parents)
        return NULL;
    for (size_t e = 0; e < element_count; e++)
        for (int c = 1; c < used; c++)
            sets_join(parents, corners[3 * e], corners[3 * e + c]);
    /* A parent is never greater than its child, so it has its root already. */
    for (size_t v = 0; v < vertex_count; v++)
        parents[v] = parents[parents[v]];
    return parents;
}
