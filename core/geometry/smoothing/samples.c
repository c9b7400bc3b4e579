#include "geometry/smoothing/samples.h"

#include "base/memory.h"
#include "base/sets.h"

static void join_siblings(Samples *samples, uint32_t *fan_at_vertex) {
    for (uint32_t f = 0; f < samples->fan_count; f++) {
        Fan *fan = &samples->fans[f];
        uint32_t *known = &fan_at_vertex[fan->vertex]; /* from 1 */
        fan->sibling = *known ? samples->fans[*known - 1].sibling : f;
        if (*known)
            samples->fans[*known - 1].sibling = f;
        *known = f + 1;
    }
}

static bool list_fans(Samples *samples) {
    Facets *facets = &samples->facets;
    uint32_t corner_count = 3 * (uint32_t)facets->arrays->triangle_count;
    samples->fan_of = array_create(corner_count, sizeof *samples->fan_of);
    if (!samples->fan_of)
        return false;
    for (uint32_t c = 0; c < corner_count; c++) {
        uint32_t least = sets_find(facets->fans, c);
        samples->fan_of[c] = least == c ? (uint32_t)samples->fan_count++ : samples->fan_of[least];
    }
    samples->fans = array_create(samples->fan_count, sizeof *samples->fans);
    samples->fits = array_create(samples->fan_count, sizeof *samples->fits);
    uint32_t *fan_at_vertex = array_create(facets->arrays->vertex_count, sizeof *fan_at_vertex);
    bool ok = samples->fans && samples->fits && fan_at_vertex;
    for (uint32_t c = 0; ok && c < corner_count; c++)
        if (facets->twins[c] == NO_INDEX || sets_find(facets->fans, c) == c)
            samples->fans[samples->fan_of[c]] = (Fan){.point = facets_corner(facets, c),
                                                      .vertex = facets->arrays->triangles[c],
                                                      .first_corner = c,
                                                      .fit = NO_INDEX,
                                                      .is_open = facets->twins[c] == NO_INDEX};
    if (ok)
        join_siblings(samples, fan_at_vertex);
    free(fan_at_vertex);
    return ok;
}

bool samples_prepare(const CasimirMeshArrays *arrays, double crease_degrees, double flatness,
                     Samples *samples) {
    *samples = (Samples){.flatness = flatness, .crease = crease_degrees * M_PI / 180};
    if (!facets_link(arrays, crease_degrees, flatness, &samples->facets) || !list_fans(samples) ||
        !samples_find_normals(samples))
        return false;
    samples_find_tangents(samples);
    return true;
}

void samples_release(Samples *samples) {
    facets_release(&samples->facets);
    free(samples->fans);
    free(samples->fan_of);
    free(samples->fits);
}
