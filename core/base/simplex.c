#include "base/simplex.h"

#include "base/numbers.h"

double simplex_nearest(const Vec3 *corners, int count, Vec3 point, double shares[3]) {
    Vec3 offset = vec3_sub(point, corners[0]);
    shares[0] = 1;
    shares[1] = shares[2] = 0;
    if (count == 3) {
        Vec3 u = vec3_sub(corners[1], corners[0]), v = vec3_sub(corners[2], corners[0]);
        Vec3 normal = vec3_cross(u, v);
        double square = vec3_dot(normal, normal);
        double s = vec3_dot(vec3_cross(offset, v), normal) / square;
        double t = vec3_dot(vec3_cross(u, offset), normal) / square;
        if (s >= 0 && t >= 0 && s + t <= 1) {
            shares[0] = 1 - s - t;
            shares[1] = s;
            shares[2] = t;
            return fabs(vec3_dot(offset, normal)) / sqrt(square);
        }
    }
    double least = vec3_dot(offset, offset);
    for (int from = 0; from < (count == 3 ? 3 : count - 1); from++) {
        int to = (from + 1) % 3;
        Vec3 edge = vec3_sub(corners[to], corners[from]);
        offset = vec3_sub(point, corners[from]);
        double t = clamp(vec3_dot(offset, edge) / vec3_dot(edge, edge), 0, 1);
        offset = vec3_step(offset, -t, edge);
        if (vec3_dot(offset, offset) < least) {
            least = vec3_dot(offset, offset);
            shares[from] = 1 - t;
            shares[to] = t;
            shares[3 - from - to] = 0;
        }
    }
    return sqrt(least);
}

/* The solid angle of Van Oosterom and Strackee (1983), over 4 pi. */
double triangle_winding(const Vec3 corners[3], Vec3 point) {
    Vec3 a = vec3_unit(vec3_sub(corners[0], point)), b = vec3_unit(vec3_sub(corners[1], point));
    Vec3 c = vec3_unit(vec3_sub(corners[2], point));
    return atan2(vec3_dot(a, vec3_cross(b, c)),
                 1 + vec3_dot(a, b) + vec3_dot(b, c) + vec3_dot(c, a)) /
           (2 * M_PI);
}
