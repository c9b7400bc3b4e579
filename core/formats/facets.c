/* A corner's normal is the mean of the triangles' around its vertex, up to the creases. An arc from
 * a to b with the normals m and n stands (n - m) . (b - a) / 8 off its chord, and a quadratic's
 * mean over a triangle is the mean of its values in the middles of the edges. */
#include "formats/facets.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/simplex.h"
#include "base/topology.h"

/* Fewer faces with blunt edges are a roof or a chamfer. */
enum { FEWEST_FACETS = 8 };

typedef struct Facets {
    const CasimirMeshArrays *arrays;
    uint32_t *ring;
    uint32_t *faces; /* sets of triangles in one plane */
    uint32_t *fans;  /* sets of corners with no crease between them */
    bool *is_bent;   /* for each triangle: it meets another face in a blunt edge */
} Facets;

static Vec3 corner_at(const Facets *facets, size_t corner) {
    return vec3_load(facets->arrays->vertices + 3 * (size_t)facets->arrays->triangles[corner]);
}

static Vec3 side_vector(const Facets *facets, size_t side) {
    return vec3_sub(corner_at(facets, side_after(side)), corner_at(facets, side));
}

static Vec3 normal_of(const Facets *facets, size_t triangle) {
    return vec3_cross(side_vector(facets, 3 * triangle), side_vector(facets, 3 * triangle + 1));
}

static void join_across(Facets *facets, uint32_t side, uint32_t twin, double flatness) {
    Vec3 own = normal_of(facets, side / 3), other = normal_of(facets, twin / 3);
    double areas[2] = {vec3_norm(own), vec3_norm(other)};
    if (vec3_dot(own, other) <
        cos((DEFAULT_CREASE_DEGREES + 1e-3) * M_PI / 180) * areas[0] * areas[1])
        return;
    sets_join(facets->fans, side, (uint32_t)side_after(twin));
    sets_join(facets->fans, twin, (uint32_t)side_after(side));
    /* Of the narrower triangle's far corner, over the wider one's plane. */
    double height = vec3_norm(vec3_cross(own, other)) / max(areas[0], areas[1]) /
                    vec3_norm(side_vector(facets, side));
    if (height <= 2 * flatness)
        sets_join(facets->faces, side / 3, twin / 3);
    else
        facets->is_bent[side / 3] = facets->is_bent[twin / 3] = true;
}

static size_t count_bent_faces(Facets *facets, double flatness) {
    size_t count = facets->arrays->triangle_count, bent = 0;
    const uint32_t *corners = facets->arrays->triangles;
    for (uint32_t side = 0; side < 3 * count; side++) {
        uint32_t twin = facets->ring[side];
        if (twin > side && facets->ring[twin] == side && corners[twin] != corners[side])
            join_across(facets, side, twin, flatness);
    }
    for (uint32_t t = 0; t < count; t++)
        facets->is_bent[sets_find(facets->faces, t)] |= facets->is_bent[t];
    for (uint32_t t = 0; t < count; t++)
        bent += facets->is_bent[t] && sets_find(facets->faces, t) == t;
    return bent;
}

/* Large triangles count most, so that a flat face beside a fillet stays flat. */
static void find_depths(Facets *facets, Vec3 *normals, double *depths) {
    uint32_t corner_count = 3 * (uint32_t)facets->arrays->triangle_count;
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        Vec3 *normal = &normals[sets_find(facets->fans, corner)];
        double angle = M_PI - vec3_angle(side_vector(facets, corner),
                                         side_vector(facets, side_after(side_after(corner))));
        *normal = vec3_step(*normal, angle, normal_of(facets, corner / 3));
    }
    for (uint32_t corner = 0; corner < corner_count; corner++)
        if (vec3_norm(normals[corner]) > 0)
            normals[corner] = vec3_unit(normals[corner]);
    for (uint32_t side = 0; side < corner_count; side++) {
        Vec3 turn = vec3_sub(normals[sets_find(facets->fans, (uint32_t)side_after(side))],
                             normals[sets_find(facets->fans, side)]);
        depths[side / 3] += vec3_dot(turn, side_vector(facets, side)) / 24;
    }
    for (size_t t = 0; t < facets->arrays->triangle_count; t++)
        depths[t] = fabs(depths[t]);
}

bool facets_measure(const CasimirMeshArrays *arrays, double flatness, double **depths) {
    size_t count = arrays->triangle_count;
    Facets facets = {arrays, topology_rings(arrays->triangles, count, arrays->vertex_count),
                     sets_create(count), sets_create(3 * count), array_create(count, sizeof(bool))};
    bool ok = facets.ring && facets.faces && facets.fans && facets.is_bent;
    *depths = NULL;
    if (ok && count_bent_faces(&facets, flatness) >= FEWEST_FACETS) {
        Vec3 *normals = array_create(3 * count, sizeof *normals);
        *depths = array_create(count, sizeof **depths);
        ok = normals && *depths;
        if (ok)
            find_depths(&facets, normals, *depths);
        free(normals);
    }
    free(facets.ring);
    free(facets.faces);
    free(facets.fans);
    free(facets.is_bent);
    return ok;
}
