/* Cubic curves and triangles between fans, from their normals and tangents alone. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_CUBIC_H
#define CASIMIR_GEOMETRY_SMOOTHING_CUBIC_H

#include "geometry/smoothing/samples.h"

/* By its Bezier points. */
typedef struct CubicCurve {
    Vec3 points[4];
} CubicCurve;

/* A crease runs from a fan to the next one ahead. */
CubicCurve cubic_between(const Fan *from, const Fan *to, bool is_crease);

Vec3 cubic_point(const CubicCurve *curve, double t);

/* Side c runs from corner c to the next. If a corner is a cone's point, the triangle is swept by
 * the lines from it; `point` is that corner, or else -1. */
Vec3 cubic_triangle_point(const CubicCurve sides[3], int point, const double l[3]);

#endif
