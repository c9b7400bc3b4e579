/* Filling a small polygon of a mesh with triangles. */
#ifndef CASIMIR_GEOMETRY_MESHING_OUTLINE_H
#define CASIMIR_GEOMETRY_MESHING_OUTLINE_H

#include "geometry/meshing/editable_mesh.h"

/* A simple polygon in a plane of parameter space, anticlockwise about `up`. */
enum { OUTLINE_MOST = 64 };
typedef struct Outline {
    Vec3 up; /* a unit vector */
    int count;
    ParametricVertex corners[OUTLINE_MOST];
    unsigned char apex[OUTLINE_MOST][OUTLINE_MOST]; /* of the triangle on each chord */
} Outline;

void outline_begin(Outline *outline, Vec3 up);
/* Ignores a repeat of the last or the first vertex. */
void outline_add(Outline *outline, ParametricVertex corner);
/* Finds the triangulation with the least obtuse angles. False if the outline overflowed, or if each
 * has a triangle that is inverted or not higher than least_height. */
bool outline_plan(Outline *outline, double least_height);
/* Lists the planned triangles, and returns their number. The side from a triangle's last corner to
 * its first is the outline's closing one for the first triangle, and a chord for the others. */
int outline_list(const Outline *outline, ParametricVertex triangles[OUTLINE_MOST][3]);
/* Adds the planned triangles. */
void outline_fill(const Outline *outline, EditableMesh *mesh, ChartName chart, uint32_t face);

#endif
