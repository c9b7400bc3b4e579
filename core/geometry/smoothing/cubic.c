#include "geometry/smoothing/cubic.h"

#include "base/numbers.h"

/* Zero where unknown. */
static Vec3 tangent_toward(const Fan *fan, Vec3 chord) {
    Vec3 tangent = vec3_step(chord, -vec3_dot(chord, fan->normal), fan->normal);
    return fan->is_point || !(vec3_norm(tangent) > 0) ? (Vec3){0, 0, 0} : vec3_unit(tangent);
}

/* An end with no tangent mirrors the other, as on a circle. A tangent at the angle a from the chord
 * gets the length 2 chord / 3 (1 + cos a), which follows a circle to the sixth order. */
CubicCurve cubic_between(const Fan *from, const Fan *to, bool is_crease) {
    Vec3 chord = vec3_sub(to->point, from->point), along = vec3_unit(chord);
    const Vec3 known[2] = {is_crease ? from->ahead : tangent_toward(from, chord),
                           is_crease ? to->behind : tangent_toward(to, vec3_scale(chord, -1))};
    CubicCurve curve = {{from->point, from->point, to->point, to->point}};
    for (int end = 0; end < 2; end++) {
        Vec3 tangent = known[end], other = known[1 - end];
        if (vec3_dot(tangent, tangent) == 0)
            tangent = vec3_dot(other, other) > 0
                          ? vec3_step(other, -2 * vec3_dot(other, along), along)
                          : vec3_scale(along, end ? -1 : 1);
        double length = 2 * vec3_norm(chord) / (3 * (1 + fabs(vec3_dot(tangent, along))));
        curve.points[1 + end] = vec3_step(curve.points[1 + end], length, tangent);
    }
    return curve;
}

Vec3 cubic_point(const CubicCurve *curve, double t) {
    const Vec3 *p = curve->points;
    double s = 1 - t;
    Vec3 point = vec3_step(p[0], 3 * s * s * t, vec3_sub(p[1], p[0]));
    return vec3_step(vec3_step(point, 3 * s * t * t, vec3_sub(p[2], p[0])), t * t * t,
                     vec3_sub(p[3], p[0]));
}

static Vec3 off_chord(const CubicCurve *curve, double t) {
    return vec3_sub(cubic_point(curve, t), vec3_lerp(curve->points[0], curve->points[3], t));
}

static Vec3 cone_point(const CubicCurve sides[3], int point, const double l[3]) {
    int next = (point + 1) % 3, last = (point + 2) % 3;
    double out = 1 - l[point], across = out > 0 ? clamp(l[last] / out, -1, 2) : 0;
    Vec3 swept = vec3_lerp(sides[point].points[0], cubic_point(&sides[next], across), out);
    return vec3_add(
        swept, vec3_lerp(off_chord(&sides[point], out), off_chord(&sides[last], 1 - out), across));
}

/* The middle Bezier point is that of Vlachos and others (2001), which is exact for quadratics. */
Vec3 cubic_triangle_point(const CubicCurve sides[3], int point, const double l[3]) {
    if (point >= 0)
        return cone_point(sides, point, l);
    Vec3 origin = sides[0].points[0], sum = {0, 0, 0};
    double middle = 6 * l[0] * l[1] * l[2];
    for (int c = 0; c < 3; c++) {
        double a = l[c], b = l[(c + 1) % 3];
        const double weights[3] = {a * a * a - middle / 6, 3 * a * a * b + middle / 4,
                                   3 * a * b * b + middle / 4};
        for (int i = 0; i < 3; i++)
            sum = vec3_step(sum, weights[i], vec3_sub(sides[c].points[i], origin));
    }
    return vec3_add(origin, sum);
}
