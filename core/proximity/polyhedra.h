/* The shadow integral of two bodies with flat faces, as an integral over x of their sections. */
#ifndef CASIMIR_PROXIMITY_POLYHEDRA_H
#define CASIMIR_PROXIMITY_POLYHEDRA_H

#include "base/vec3.h"
#include "proximity/plate_law.h"

/* A triangle; in two dimensions a segment, at x = 0. The direction of travel is z. */
typedef struct Face {
    Vec3 corners[3];
    bool moves; /* it belongs to the body that travels */
} Face;

typedef struct Faces {
    Face *items;
    size_t count, capacity;
    bool failed; /* memory ran out */
} Faces;

void faces_add(Faces *faces, Face face);

/* Reorders the faces and their corners. False if memory ran out. */
bool faces_integrate(Faces *faces, PlateLaw *law, CasimirProximity *sum);

#endif
