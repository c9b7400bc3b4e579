/* A corner's normal is the mean of the triangles' around its vertex, up to the creases. An arc from
 * a to b with the normals m and n stands (n - m) . (b - a) / 8 off its chord, and a quadratic's
 * mean over a triangle is the mean of its values in the middles of the edges. */
#include "formats/facets.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/sets.h"

/* A curved surface has at least so many faces with blunt edges. Fewer are a roof or a chamfer. */
enum { FEWEST_FACETS = 8 };

/* An arc turns by at most this many times its lesser end's angle. The point of a cone has no
 * normal. */
static const double MOST_LOPSIDED = 6;

/* In degrees, so that the edges of a regular polygon all fall on one side of the threshold. */
static const double TIE = 0.01;

static void join_across(Facets *facets, uint32_t side, uint32_t twin, double least_cosine,
                        double flatness) {
    Vec3 own = facets_normal(facets, side / 3), other = facets_normal(facets, twin / 3);
    double areas[2] = {vec3_norm(own), vec3_norm(other)};
    if (vec3_dot(own, other) < least_cosine * areas[0] * areas[1])
        return;
    facets->twins[side] = twin;
    facets->twins[twin] = side;
    sets_join(facets->fans, side, (uint32_t)side_after(twin));
    sets_join(facets->fans, twin, (uint32_t)side_after(side));
    /* Of the narrower triangle's far corner, over the wider one's plane. */
    double height = vec3_norm(vec3_cross(own, other)) / max(areas[0], areas[1]) /
                    vec3_norm(facets_side(facets, side));
    if (height <= flatness)
        sets_join(facets->faces, side / 3, twin / 3);
}

bool facets_link(const CasimirMeshArrays *arrays, double crease_degrees, double flatness,
                 Facets *facets) {
    size_t count = arrays->triangle_count;
    *facets = (Facets){arrays, topology_rings(arrays->triangles, count, arrays->vertex_count),
                       array_create(3 * count, sizeof(uint32_t)), sets_create(count),
                       sets_create(3 * count)};
    if (!facets->ring || !facets->twins || !facets->faces || !facets->fans)
        return false;
    double least_cosine = cos((crease_degrees + TIE) * M_PI / 180);
    for (uint32_t side = 0; side < 3 * count; side++) {
        uint32_t twin = facets->ring[side];
        facets->twins[side] = NO_INDEX;
        if (twin < side && facets->ring[twin] == side &&
            arrays->triangles[twin] != arrays->triangles[side])
            join_across(facets, side, twin, least_cosine, flatness);
    }
    return true;
}

void facets_release(Facets *facets) {
    free(facets->ring);
    free(facets->twins);
    free(facets->faces);
    free(facets->fans);
}

/* Whether enough faces meet another in a blunt edge. */
static bool looks_curved(Facets *facets) {
    uint32_t found[FEWEST_FACETS];
    size_t count = 0;
    for (uint32_t side = 0; side < 3 * facets->arrays->triangle_count && count < FEWEST_FACETS;
         side++) {
        uint32_t face = sets_find(facets->faces, side / 3), twin = facets->twins[side];
        if (twin == NO_INDEX || sets_find(facets->faces, twin / 3) == face)
            continue;
        size_t i = 0;
        while (i < count && found[i] != face)
            i++;
        found[i] = face;
        count += i == count;
    }
    return count == FEWEST_FACETS;
}

/* Large triangles count most, so that a flat face beside a fillet stays flat. */
static void find_depths(Facets *facets, Vec3 *normals, double *depths) {
    uint32_t corner_count = 3 * (uint32_t)facets->arrays->triangle_count;
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        Vec3 *normal = &normals[sets_find(facets->fans, corner)];
        double angle = M_PI - vec3_angle(facets_side(facets, corner),
                                         facets_side(facets, side_after(side_after(corner))));
        *normal = vec3_step(*normal, angle, facets_normal(facets, corner / 3));
    }
    for (uint32_t corner = 0; corner < corner_count; corner++)
        if (vec3_norm(normals[corner]) > 0)
            normals[corner] = vec3_unit(normals[corner]);
    for (uint32_t side = 0; side < corner_count; side++) {
        double start = -vec3_dot(normals[sets_find(facets->fans, side)], facets_side(facets, side));
        double end = vec3_dot(normals[sets_find(facets->fans, (uint32_t)side_after(side))],
                              facets_side(facets, side));
        double most = MOST_LOPSIDED * min(fabs(start), fabs(end));
        depths[side / 3] += clamp(start + end, -most, most) / 24;
    }
    for (size_t t = 0; t < facets->arrays->triangle_count; t++)
        depths[t] = fabs(depths[t]);
}

bool facets_measure(const CasimirMeshArrays *arrays, double flatness, double **depths) {
    size_t count = arrays->triangle_count;
    Facets facets;
    bool ok = facets_link(arrays, DEFAULT_CREASE_DEGREES, flatness, &facets);
    *depths = NULL;
    if (ok && looks_curved(&facets)) {
        Vec3 *normals = array_create(3 * count, sizeof *normals);
        *depths = array_create(count, sizeof **depths);
        ok = normals && *depths;
        if (ok)
            find_depths(&facets, normals, *depths);
        free(normals);
    }
    facets_release(&facets);
    return ok;
}
