/* A shape's coarsest mesh as a space, with the forms that a physics gives it. */
#ifndef CASIMIR_TESTS_DISCRETIZED_H
#define CASIMIR_TESTS_DISCRETIZED_H

#include "geometry/shape.h"
#include "physics/physics.h"
#include "space/space.h"

/* A wall of one physics. */
typedef struct Kind {
    const Physics *physics;
    CasimirBoundary boundary;
    double epsilon, mu; /* 0 for a perfect conductor */
} Kind;

extern const Kind DIRICHLET_WALL, NEUMANN_WALL, CONDUCTOR_WALL, DIELECTRIC_WALL;

typedef struct Discretized {
    const Physics *physics;
    Shape *shape;
    Surface *surface;
    Maps *maps;
    Space *space;
    Material *material, *vacuum;
    Wall wall;
} Discretized;

/* With a size, on flat triangles of that size. */
Discretized discretize(CasimirShapeSpec spec, Kind kind, int degree, double size);
void discretized_destroy(Discretized *body);

/* In a vacuum. For an own block both are one body, at the distance 0. */
Encounter encounter_of(const Discretized *first, const Discretized *second, double k,
                       double distance);

#endif
