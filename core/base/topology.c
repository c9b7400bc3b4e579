#include "base/topology.h"

#include "base/memory.h"
#include "base/table.h"

uint32_t *topology_rings(const uint32_t *corners, size_t triangle_count) {
    uint32_t *rings = array_create(3 * triangle_count, sizeof *rings);
    Table firsts = {0};
    for (uint32_t side = 0; rings && side < 3 * triangle_count; side++) {
        uint32_t *first = table_entry(&firsts, edge_key(corners[side], corners[side_after(side)]));
        if (*first == NO_INDEX)
            *first = rings[side] = side;
        rings[side] = rings[*first];
        rings[*first] = side;
    }
    if (table_destroy(&firsts))
        return rings;
    free(rings);
    return NULL;
}

static uint32_t root_of(uint32_t *parents, uint32_t vertex) {
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

uint32_t *topology_components(const uint32_t *corners, size_t element_count, int used,
                              size_t vertex_count) {
    uint32_t *parents = array_create(vertex_count, sizeof *parents);
    if (!parents)
        return NULL;
    for (uint32_t v = 0; v < vertex_count; v++)
        parents[v] = v;
    for (size_t e = 0; e < element_count; e++)
        for (int c = 1; c < used; c++) {
            uint32_t a = root_of(parents, corners[3 * e]), b = root_of(parents, corners[3 * e + c]);
            parents[a < b ? b : a] = a < b ? a : b;
        }
    for (uint32_t v = 0; v < vertex_count; v++)
        parents[v] = root_of(parents, v);
    return parents;
}
