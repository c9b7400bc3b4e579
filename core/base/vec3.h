/* Points and directions in space. */
#ifndef CASIMIR_BASE_VEC3_H
#define CASIMIR_BASE_VEC3_H

#include <math.h>

typedef struct Vec3 {
    double x, y, z;
} Vec3;

static inline Vec3 vec3_load(const double *v) {
    return (Vec3){v[0], v[1], v[2]};
}

static inline void vec3_store(double *v, Vec3 a) {
    v[0] = a.x;
    v[1] = a.y;
    v[2] = a.z;
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b) {
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b) {
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3 vec3_scale(Vec3 a, double s) {
    return (Vec3){a.x * s, a.y * s, a.z * s};
}

/* a + s b */
static inline Vec3 vec3_step(Vec3 a, double s, Vec3 b) {
    return (Vec3){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

/* a + t (b - a) */
static inline Vec3 vec3_lerp(Vec3 a, Vec3 b, double t) {
    return vec3_step(a, t, vec3_sub(b, a));
}

static inline Vec3 vec3_abs(Vec3 a) {
    return (Vec3){fabs(a.x), fabs(a.y), fabs(a.z)};
}

/* Entry by entry. */
static inline Vec3 vec3_multiply(Vec3 a, Vec3 b) {
    return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline double vec3_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b) {
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vec3_norm(Vec3 a) {
    return sqrt(vec3_dot(a, a));
}

static inline double vec3_distance(Vec3 a, Vec3 b) {
    return vec3_norm(vec3_sub(a, b));
}

static inline Vec3 vec3_unit(Vec3 a) {
    return vec3_scale(a, 1 / vec3_norm(a));
}

/* From 0 to pi, and accurate near both. */
static inline double vec3_angle(Vec3 a, Vec3 b) {
    return atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
}

#endif
