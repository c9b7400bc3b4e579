/* Local changes that keep a sketch conforming. */
#ifndef CASIMIR_GEOMETRY_MESHING_EDIT_H
#define CASIMIR_GEOMETRY_MESHING_EDIT_H

#include "geometry/meshing/sketch.h"

/* Flips edges until every face is a Delaunay triangulation. */
void sketch_flip_all(Sketch *sketch);

/* Splits the edge at this fraction from a, flips about the new vertex, and returns it. */
uint32_t sketch_split(Sketch *sketch, uint32_t a, uint32_t b, double fraction);

/* A simple polygon in a plane of parameter space, anticlockwise about `up`. */
enum { OUTLINE_MOST = 64 };
typedef struct Outline {
    Vec3 up; /* a unit vector */
    int count;
    Spot spots[OUTLINE_MOST];
    unsigned char apex[OUTLINE_MOST][OUTLINE_MOST]; /* of the triangle on each chord */
} Outline;

void outline_begin(Outline *outline, Vec3 up);
/* Ignores a repeat of the last or the first vertex. */
void outline_add(Outline *outline, Spot spot);
/* Finds the triangulation with the least obtuse angles. False if the outline overflowed, or if each
 * has a triangle that is inverted or not higher than least_height. */
bool outline_plan(Outline *outline, double least_height);
/* Adds the planned triangles. */
void outline_fill(const Outline *outline, Sketch *sketch, ChartName chart, uint32_t face);

#endif
