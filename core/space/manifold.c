#include "space/manifold.h"

#include "base/memory.h"
#include "base/sets.h"
#include "base/topology.h"

static uint32_t *triangles_twins(const Connectivity *mesh) {
    uint32_t *rings = topology_rings(mesh->vertices, mesh->element_count, mesh->vertex_count);
    uint32_t *twins = rings ? array_create(3 * mesh->element_count, sizeof *twins) : NULL;
    for (size_t side = 0; twins && side < 3 * mesh->element_count; side++)
        twins[side] = rings[side] != side && rings[rings[side]] == side ? rings[side] : NO_INDEX;
    free(rings);
    return twins;
}

static uint32_t *segments_twins(const Connectivity *mesh) {
    uint32_t *seen = array_create(mesh->vertex_count, sizeof *seen); /* a side there, plus 1 */
    uint32_t *twins = seen ? array_create(3 * mesh->element_count, sizeof *twins) : NULL;
    for (uint32_t side = 0; twins && side < 3 * mesh->element_count; side++) {
        twins[side] = NO_INDEX;
        if (side % 3 == 2)
            continue;
        uint32_t *earlier = &seen[mesh->vertices[side]];
        if (*earlier) {
            twins[side] = *earlier - 1;
            twins[*earlier - 1] = side;
        }
        *earlier = side + 1;
    }
    free(seen);
    return twins;
}

static bool is_side(const Manifold *manifold, uint32_t index) {
    return (int)(index % 3) < manifold->mesh.corners;
}

/* The corner at the far end of a side, which on a segment is the side itself. */
static uint32_t end_of(const Manifold *manifold, uint32_t side) {
    return manifold->mesh.corners == 3 ? (uint32_t)side_after(side) : side;
}

static void find_fans(const Manifold *manifold) {
    uint32_t count = 3 * (uint32_t)manifold->mesh.element_count;
    for (uint32_t side = 0; side < count; side++)
        if (manifold->twins[side] != NO_INDEX)
            sets_join(manifold->fans, side, end_of(manifold, manifold->twins[side]));
    for (uint32_t corner = 0; corner < count; corner++)
        manifold->fans[corner] = sets_find(manifold->fans, corner);
    for (uint32_t side = 0; side < count; side++)
        if (is_side(manifold, side) && manifold->twins[side] == NO_INDEX)
            manifold->is_on_rim[manifold->fans[side]] =
                manifold->is_on_rim[manifold->fans[end_of(manifold, side)]] = true;
}

static void grow_tree(const Manifold *manifold, uint32_t root, uint32_t *queue) {
    size_t count = 1;
    queue[0] = manifold->roots[root] = root;
    manifold->sides_to_parent[root] = NO_INDEX;
    for (size_t head = 0; head < count; head++)
        for (uint32_t e = queue[head], side = 3 * e; side < 3 * e + 3; side++) {
            uint32_t twin = manifold->twins[side];
            manifold->is_open[root] |= twin == NO_INDEX && is_side(manifold, side);
            if (twin == NO_INDEX || manifold->roots[twin / 3] != NO_INDEX)
                continue;
            manifold->roots[twin / 3] = root;
            manifold->depths[twin / 3] = manifold->depths[e] + 1;
            manifold->sides_to_parent[twin / 3] = twin;
            queue[count++] = twin / 3;
        }
}

bool manifold_make(Connectivity mesh, Manifold *manifold) {
    size_t count = mesh.element_count;
    *manifold =
        (Manifold){.mesh = mesh,
                   .twins = mesh.corners == 3 ? triangles_twins(&mesh) : segments_twins(&mesh),
                   .fans = sets_create(3 * count),
                   .is_on_rim = array_create(3 * count, sizeof(bool)),
                   .roots = array_create(count, sizeof(uint32_t)),
                   .depths = array_create(count, sizeof(uint32_t)),
                   .sides_to_parent = array_create(count, sizeof(uint32_t)),
                   .is_open = array_create(count, sizeof(bool))};
    uint32_t *queue = array_create(count, sizeof *queue);
    bool ok = manifold->twins && manifold->fans && manifold->is_on_rim && manifold->roots &&
              manifold->depths && manifold->sides_to_parent && manifold->is_open && queue;
    if (ok) {
        find_fans(manifold);
        for (size_t e = 0; e < count; e++)
            manifold->roots[e] = NO_INDEX;
        for (uint32_t e = 0; e < count; e++)
            if (manifold->roots[e] == NO_INDEX)
                grow_tree(manifold, e, queue);
    }
    free(queue);
    return ok;
}

void manifold_destroy(Manifold *manifold) {
    free(manifold->twins);
    free(manifold->fans);
    free(manifold->is_on_rim);
    free(manifold->roots);
    free(manifold->depths);
    free(manifold->sides_to_parent);
    free(manifold->is_open);
    *manifold = (Manifold){0};
}
