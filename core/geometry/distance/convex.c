#include "geometry/distance/convex.h"

#include "base/numbers.h"
#include "base/simplex.h"
#include "geometry/surface.h"

/* A second-order triangle is halved until it is flat to this share of the distance. Going further
 * would take very long where two curved surfaces run side by side. */
static const double CURVED_PRECISION = 2e-7;

/* The point of the piece that lies farthest along a direction. */
static Vec3 support(const Convex *piece, Vec3 direction) {
    if (piece->kind == CONVEX_HULL) {
        int best = 0;
        for (int i = 1; i < piece->count && i < 3; i++)
            best =
                vec3_dot(direction, vec3_sub(piece->points[i], piece->points[best])) > 0 ? i : best;
        return piece->points[best];
    }
    Vec3 d = placement_turn_back(piece->frame, direction), s = piece->sizes;
    bool round = piece->kind == CONVEX_ELLIPSOID;
    Vec3 scaled = {d.x * s.x, d.y * s.y, round ? d.z * s.z : 0};
    scaled = vec3_norm(scaled) > 0 ? vec3_unit(scaled) : scaled;
    return placement_to_world(piece->frame, (Vec3){scaled.x * s.x, scaled.y * s.y,
                                                   round ? scaled.z * s.z : copysign(s.z, d.z)});
}

static Separation from_plane(const Convex *plane, const Convex *piece) {
    Vec3 normal = placement_turn(plane->frame, (Vec3){0, 0, 1}), below = vec3_scale(normal, -1);
    double lowest = placement_to_own(plane->frame, support(piece, below)).z;
    double highest = placement_to_own(plane->frame, support(piece, normal)).z;
    return lowest > 0    ? (Separation){lowest, normal}
           : highest < 0 ? (Separation){-highest, below}
                         : (Separation){0};
}

/* Keeps the face of the simplex, which includes its last corner, that is nearest to the origin, and
 * returns that nearest point. */
static Vec3 reduce(Vec3 simplex[4], int *count) {
    const Vec3 origin = {0};
    Vec3 best[3] = {{0}}, nearest = {0};
    double least = INFINITY, shares[3], kept[3] = {0}, winding = 0;
    int size = *count < 3 ? *count : 3;
    for (int f = 0; f < (*count == 4 ? 3 : 1); f++) {
        const Vec3 face[3] = {simplex[f], simplex[(f + 1) % 3], simplex[*count - 1]};
        double distance = simplex_nearest(face, size, origin, shares);
        winding += *count == 4 ? triangle_winding(face, origin) : 0;
        for (int c = 0; distance < least && c < size; c++) {
            best[c] = face[c];
            kept[c] = shares[c];
        }
        least = smaller(least, distance);
    }
    if (*count == 4 && !(fabs(winding - triangle_winding(simplex, origin)) < 0.5))
        return origin;
    *count = 0;
    for (int c = 0; c < size; c++)
        if (kept[c] > 0) {
            nearest = vec3_step(nearest, kept[c], best[c]);
            simplex[(*count)++] = best[c];
        }
    return nearest;
}

/* The difference of the pieces is convex too, and its point nearest the origin is the answer. */
static Separation between_flat(const Convex *first, const Convex *second, double precision) {
    if (first->kind == CONVEX_PLANE)
        return from_plane(first, second);
    if (second->kind == CONVEX_PLANE) {
        Separation found = from_plane(second, first);
        return (Separation){found.distance, vec3_scale(found.direction, -1)};
    }
    Vec3 any = {0.6, 0.8, 0}, simplex[4],
         v = simplex[0] = vec3_sub(support(second, any), support(first, vec3_scale(any, -1)));
    for (int step = 0, count = 1; step < 200 && vec3_dot(v, v) > 0; step++) {
        Vec3 w = simplex[count++] = vec3_sub(support(second, vec3_scale(v, -1)), support(first, v));
        if (vec3_dot(v, vec3_sub(v, w)) <= precision * vec3_dot(v, v))
            break;
        Vec3 nearer = reduce(simplex, &count);
        if (!(vec3_dot(nearer, nearer) < vec3_dot(v, v)))
            break;
        v = nearer;
    }
    double distance = vec3_norm(v);
    return (Separation){distance, distance > 0 ? vec3_unit(v) : v};
}

/* How far a second-order triangle strays from the flat one with its corners. */
static double bulge_of(const Convex *piece) {
    double bulge = 0;
    for (int c = 0; piece->kind == CONVEX_HULL && piece->count == 6 && c < 3; c++)
        bulge = larger(bulge,
                       vec3_distance(piece->points[3 + c],
                                     vec3_lerp(piece->points[c], piece->points[(c + 1) % 3], 0.5)));
    return bulge * 4 / 3;
}

static Convex quarter_of(const Convex *piece, int quarter) {
    static const double CORNERS[4][3][2] = {{{0, 0}, {0.5, 0}, {0, 0.5}},
                                            {{0.5, 0}, {1, 0}, {0.5, 0.5}},
                                            {{0, 0.5}, {0.5, 0.5}, {0, 1}},
                                            {{0.5, 0.5}, {0, 0.5}, {0.5, 0}}};
    Convex part = *piece;
    for (int n = 0; n < 6; n++) {
        const double *a = CORNERS[quarter][n % 3], *b = CORNERS[quarter][n < 3 ? n : (n + 1) % 3];
        part.points[n] = quadratic_point(piece->points, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
    }
    return part;
}

void convex_approach(const Convex *first, const Convex *second, double precision,
                     Separation *best) {
    Separation flat = between_flat(first, second, precision);
    flat.distance = larger(flat.distance - first->margin - second->margin, 0);
    double bulges[2] = {bulge_of(first), bulge_of(second)}, slack = bulges[0] + bulges[1];
    if (best->distance == 0 ||
        flat.distance - slack >= best->distance * (slack > 0 ? 1 - CURVED_PRECISION : 1))
        return;
    int side = bulges[1] > bulges[0];
    const Convex *curved = side ? second : first;
    if (slack == 0 || slack <= larger(precision, CURVED_PRECISION) * flat.distance ||
        bulges[side] < 1e-5 * vec3_distance(curved->points[0], curved->points[1])) {
        *best = flat.distance < best->distance ? flat : *best;
        return;
    }
    if (flat.distance + slack < best->distance)
        *best = (Separation){flat.distance + slack, flat.direction};
    for (int quarter = 0; quarter < 4; quarter++) {
        Convex part = quarter_of(curved, quarter);
        convex_approach(side ? first : &part, side ? &part : second, precision, best);
    }
}
