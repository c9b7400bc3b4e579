/* Searches for the distance between smooth bodies end on needles and slivers, where barycentric
 * formulas lose half their digits. Orthonormal frames lose none: their result is exact for corners
 * that are moved by a rounding error. */
#include "geometry/distance/simplex.h"

static Vec3 reject(Vec3 v, Vec3 unit) {
    return vec3_step(v, -vec3_dot(v, unit), unit);
}

static Vec3 reduce_segment(Simplex *simplex) {
    Vec3 a = simplex->corners[0], b = simplex->corners[1], side = vec3_sub(b, a);
    bool at_a = vec3_dot(a, side) >= 0;
    if (at_a || vec3_dot(b, side) <= 0) {
        simplex->count = 1;
        return simplex->corners[0] = at_a ? a : b;
    }
    /* The second pass makes a short result square to a long segment. */
    Vec3 along = vec3_unit(side);
    return reject(reject(a, along), along);
}

/* Replaces the best face so far by `face` if that is nearer. */
static void try_face(Simplex face, Simplex *best, Vec3 *nearest) {
    Vec3 point = simplex_reduce(&face);
    if (best->count == 0 || vec3_dot(point, point) < vec3_dot(*nearest, *nearest)) {
        *best = face;
        *nearest = point;
    }
}

static Vec3 reduce_triangle(Simplex *simplex) {
    int base = 0;
    double longest = 0;
    for (int i = 0; i < 3; i++) {
        Vec3 side = vec3_sub(simplex->corners[(i + 1) % 3], simplex->corners[i]);
        if (vec3_dot(side, side) > longest) {
            longest = vec3_dot(side, side);
            base = i;
        }
    }
    Vec3 a = simplex->corners[base], b = simplex->corners[(base + 1) % 3];
    Vec3 c = simplex->corners[(base + 2) % 3];
    /* In a frame at a, the corner b is (length, 0), c is (foot, height) and the origin (x, y). */
    double length = sqrt(longest);
    Vec3 along = vec3_scale(vec3_sub(b, a), length > 0 ? 1 / length : 0);
    Vec3 up = reject(reject(vec3_sub(c, a), along), along);
    double foot = vec3_dot(vec3_sub(c, a), along), height = vec3_norm(up);
    up = vec3_scale(up, height > 0 ? 1 / height : 0);
    double x = -vec3_dot(a, along), y = -vec3_dot(a, up);
    if (y <= 0) { /* the angles at the longest side are acute, so no other side is nearer */
        *simplex = (Simplex){2, {a, b}};
        return reduce_segment(simplex);
    }
    bool past_ac = x * height <= y * foot, past_bc = (length - x) * height <= y * (length - foot);
    if (!past_ac && !past_bc) {
        Vec3 normal = vec3_cross(along, up);
        return vec3_scale(normal, vec3_dot(normal, a));
    }
    Vec3 nearest = a;
    simplex->count = 0;
    if (past_ac)
        try_face((Simplex){2, {a, c}}, simplex, &nearest);
    if (past_bc)
        try_face((Simplex){2, {b, c}}, simplex, &nearest);
    return nearest;
}

Vec3 simplex_reduce(Simplex *simplex) {
    if (simplex->count < 4)
        return simplex->count == 1   ? simplex->corners[0]
               : simplex->count == 2 ? reduce_segment(simplex)
                                     : reduce_triangle(simplex);
    const Simplex whole = *simplex;
    const Vec3 *p = whole.corners;
    Vec3 nearest = p[3];
    simplex->count = 0;
    for (int i = 0; i < 3; i++)
        try_face((Simplex){3, {p[i], p[(i + 1) % 3], p[3]}}, simplex, &nearest);
    return nearest;
}

bool tetrahedron_holds_origin(const Simplex *simplex) {
    const Vec3 *p = simplex->corners;
    for (int i = 0; i < 4; i++) {
        Vec3 a = p[(i + 1) % 4];
        Vec3 normal = vec3_cross(vec3_sub(p[(i + 2) % 4], a), vec3_sub(p[(i + 3) % 4], a));
        double corner = vec3_dot(normal, vec3_sub(p[i], a)), origin = -vec3_dot(normal, a);
        if (corner == 0 || (corner > 0 ? origin < 0 : origin > 0))
            return false;
    }
    return true;
}
