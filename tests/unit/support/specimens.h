/* Shapes whose measures are known exactly, and simple demands to mesh them for. */
#ifndef CASIMIR_TESTS_SPECIMENS_H
#define CASIMIR_TESTS_SPECIMENS_H

#include "support/audit.h"

typedef struct Specimen {
    const char *name;
    CasimirShapeSpec spec;
    double area, volume; /* as in Audit; a sheet has no volume */
    long euler;
} Specimen;

enum { SPECIMEN_COUNT = 23 };
Specimen specimen_at(int index);

/* Sizes grow from `finest` at the focus, by twice the distance, up to `coarsest`. */
typedef struct Wish {
    Vec3 focus;
    double finest, coarsest, layer;
} Wish;

MeshDemand demand_of(const Wish *wish);

/* These fail the test unless they succeed. */
Shape *shape_of(CasimirShapeSpec spec);
CasimirMesh *mesh_of_surface(const Surface *surface);
Surface *uniform_of(const Shape *shape, double size, double *reached);
Surface *adapted_to(const Shape *shape, Wish wish);

/* Whether the mesh is conforming and unfolded, with this Euler characteristic. */
void assert_sound(const Audit *audit, long euler, double size);

#endif
