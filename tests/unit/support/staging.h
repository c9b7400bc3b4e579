/* Short ways to set bodies in a scene. */
#ifndef CASIMIR_TESTS_STAGING_H
#define CASIMIR_TESTS_STAGING_H

#include "base/vec3.h"
#include "casimir/scene.h"

#define SHAPE(kind, ...) ((CasimirShapeSpec){.type = CASIMIR_##kind, __VA_ARGS__})
#define TORUS(major, minor) SHAPE(TORUS, .major_radius = (major), .minor_radius = (minor))
#define PLANE SHAPE(PLANE, .radius = 0)

CasimirBody body_at(const char *name, CasimirShapeSpec shape, double x, double y, double z);
CasimirBody body_turned(CasimirBody body, double x, double y, double z, double degrees);

/* The dimension is that of the first body. The sweep may be NULL. */
CasimirSceneSpec stage(const CasimirBody *bodies, size_t count, const CasimirSweep *sweep);

/* These fail the test if the scene is refused. */
CasimirScene *staged(CasimirSceneSpec spec);
double gap_between(CasimirBody a, CasimirBody b);

/* The sheet z = -(bend_x x^2 + bend_y y^2) / 2 over [-1, 1]^2, in 2 cells^2
 * second-order triangles, which give it exactly. */
CasimirMesh *parabolic_sheet(double bend_x, double bend_y, int cells);

/* The surfaces of cubes about the origin, with these half-widths. */
CasimirMesh *nested_cubes(const double *halves, size_t count, bool has_lid);

#endif
