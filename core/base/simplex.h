/* Points, segments and triangles. */
#ifndef CASIMIR_BASE_SIMPLEX_H
#define CASIMIR_BASE_SIMPLEX_H

#include "base/vec3.h"

/* Its length is twice the triangle's area. */
static inline Vec3 triangle_normal(const Vec3 corners[3]) {
    return vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
}

/* The distance to the nearest point of a simplex of 1 to 3 corners, and that point's share of
 * each corner. */
double simplex_nearest(const Vec3 *corners, int count, Vec3 point, double shares[3]);

/* The signed share of the whole sphere that a triangle covers, seen from a point. */
double triangle_winding(const Vec3 corners[3], Vec3 point);

#endif
