#include "geometry/meshing/planar.h"

#include <string.h>

#include "base/memory.h"
#include "base/simplex.h"
#include "base/topology.h"

/* A face is flat if its normals agree to this angle, and its vertices stray from it by no more than
 * this share of the shape: the rounding of a file in single precision. */
static const double FLAT_ANGLE = 3e-5, FLAT_SHARE = 2e-7;

enum { MAX_PASSES = 200, MAX_VALENCE = 64 };

static bool agree(Vec3 a, Vec3 b) {
    return vec3_dot(a, b) > 0 &&
           vec3_norm(vec3_cross(a, b)) <= FLAT_ANGLE * vec3_norm(a) * vec3_norm(b);
}

static double cotangent(Vec3 apex, Vec3 a, Vec3 b) {
    Vec3 u = vec3_sub(a, apex), v = vec3_sub(b, apex);
    return vec3_dot(u, v) / vec3_norm(vec3_cross(u, v));
}

/* Delaunay's condition: the two angles opposite an edge sum to no more than pi. */
static bool try_flip(Surface *surface, size_t side, size_t twin) {
    uint32_t *corners = (uint32_t *)surface->elements;
    uint32_t left = corners[side_after(side_after(side))],
             right = corners[side_after(side_after(twin))];
    Vec3 a = surface->vertices[corners[side]], b = surface->vertices[corners[side_after(side)]];
    Vec3 c = surface->vertices[left], d = surface->vertices[right],
         normal = triangle_normal((const Vec3[]){a, b, c});
    if (corners[twin] != corners[side_after(side)] ||
        !(cotangent(c, a, b) + cotangent(d, a, b) < -1e-6) ||
        !agree(normal, triangle_normal((const Vec3[]){b, a, d})) ||
        !agree(normal, triangle_normal((const Vec3[]){a, d, c})) ||
        !agree(normal, triangle_normal((const Vec3[]){b, c, d})))
        return false;
    corners[side_after(side)] = right;
    corners[side_after(twin)] = left;
    return true;
}

void planar_flip(Surface *surface) {
    bool flipping = !surface->charts && surface->corners == 3 && !surface->failed;
    for (int pass = 0; flipping && pass < MAX_PASSES; pass++) {
        uint32_t *rings =
            topology_rings((const uint32_t *)surface->elements, surface->element_count);
        bool *changed = array_create(surface->element_count, sizeof *changed);
        surface->failed = !rings || !changed;
        flipping = false;
        for (size_t side = 0; rings && changed && side < 3 * surface->element_count; side++) {
            size_t twin = rings[side];
            if (twin > side && rings[twin] == side && !changed[side / 3] && !changed[twin / 3] &&
                try_flip(surface, side, twin))
                flipping = changed[side / 3] = changed[twin / 3] = true;
        }
        free(rings);
        free(changed);
    }
}

typedef struct Simplifying {
    Surface *surface;
    double tolerance;
    uint32_t *rings, *firsts, *nexts; /* the sides that start at each vertex, as linked lists */
    bool *locked;
} Simplifying;

/* The sides that start at a vertex. 0 if there are too many to try. */
static size_t list_star(const Simplifying *s, uint32_t vertex, size_t star[MAX_VALENCE]) {
    size_t count = 0;
    for (uint32_t side = s->firsts[vertex]; side != 0; side = s->nexts[side - 1]) {
        if (count == MAX_VALENCE)
            return 0;
        star[count++] = side - 1;
    }
    return count;
}

/* Whether sliding a vertex onto its neighbour keeps every face in its plane and the right way up,
 * and every rim or branching edge on its line. */
static bool can_slide(const Simplifying *s, const size_t *star, size_t count, uint32_t target) {
    const uint32_t *corners = (const uint32_t *)s->surface->elements;
    const Vec3 *vertices = s->surface->vertices;
    Vec3 from = vertices[corners[star[0]]], to = vertices[target];
    size_t moved = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t sides[2] = {star[i], side_after(side_after(star[i]))};
        const uint32_t ends[2] = {corners[side_after(star[i])], corners[sides[1]]};
        for (int j = 0; j < 2; j++) {
            bool plain = s->rings[sides[j]] != sides[j] && s->rings[s->rings[sides[j]]] == sides[j];
            double shares[3];
            if (!plain && ends[j] != target &&
                simplex_nearest((const Vec3[]){to, vertices[ends[j]]}, 2, from, shares) >
                    s->tolerance)
                return false;
        }
        if (ends[0] == target || ends[1] == target)
            continue;
        Vec3 before = triangle_normal((const Vec3[]){from, vertices[ends[0]], vertices[ends[1]]});
        Vec3 after = triangle_normal((const Vec3[]){to, vertices[ends[0]], vertices[ends[1]]});
        if (!agree(before, after) || vec3_norm(after) < 0.02 * vec3_norm(before) ||
            fabs(vec3_dot(vec3_unit(after), vec3_sub(from, to))) > s->tolerance)
            return false;
        moved++;
    }
    return moved > 0;
}

static bool try_removing(Simplifying *s, uint32_t vertex) {
    uint32_t *corners = (uint32_t *)s->surface->elements, target = vertex;
    const Vec3 *vertices = s->surface->vertices;
    size_t star[MAX_VALENCE], count = s->locked[vertex] ? 0 : list_star(s, vertex, star);
    double nearest = INFINITY;
    for (size_t i = 0; i < 2 * count; i++) {
        uint32_t neighbour =
            corners[i % 2 ? side_after(star[i / 2]) : side_after(side_after(star[i / 2]))];
        double distance = vec3_distance(vertices[vertex], vertices[neighbour]);
        if (distance < nearest && can_slide(s, star, count, neighbour)) {
            nearest = distance;
            target = neighbour;
        }
    }
    for (size_t i = 0; target != vertex && i < count; i++) {
        corners[star[i]] = target;
        s->locked[corners[side_after(star[i])]] =
            s->locked[corners[side_after(side_after(star[i]))]] = true;
    }
    return target != vertex;
}

static bool drop_collapsed(Surface *surface) {
    size_t kept = 0;
    for (size_t e = 0; e < surface->element_count; e++) {
        const uint32_t *c = surface->elements[e];
        if (c[0] != c[1] && c[1] != c[2] && c[2] != c[0])
            memmove(surface->elements[kept++], c, sizeof *surface->elements);
    }
    surface->element_count = kept;
    return topology_compact((uint32_t *)surface->elements, kept, surface->vertices,
                            &surface->vertex_count);
}

void planar_simplify(Surface *surface, double size) {
    bool removing = !surface->charts && surface->corners == 3;
    for (int pass = 0; removing && !surface->failed && pass < MAX_PASSES; pass++) {
        const uint32_t *corners = (const uint32_t *)surface->elements;
        size_t sides = 3 * surface->element_count;
        Simplifying s = {surface,
                         FLAT_SHARE * size,
                         topology_rings(corners, surface->element_count),
                         array_create(surface->vertex_count, sizeof(uint32_t)),
                         array_create(sides, sizeof(uint32_t)),
                         array_create(surface->vertex_count, sizeof(bool))};
        bool ok = s.rings && s.firsts && s.nexts && s.locked;
        for (uint32_t side = 0; ok && side < sides; side++) {
            s.nexts[side] = s.firsts[corners[side]];
            s.firsts[corners[side]] = side + 1;
        }
        removing = false;
        for (uint32_t v = 0; ok && v < surface->vertex_count; v++)
            removing |= try_removing(&s, v);
        surface->failed = !ok || !drop_collapsed(surface);
        free(s.rings);
        free(s.firsts);
        free(s.nexts);
        free(s.locked);
        planar_flip(surface);
    }
}
