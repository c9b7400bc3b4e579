/* A checked shape that owns its data. */
#ifndef CASIMIR_GEOMETRY_SHAPE_H
#define CASIMIR_GEOMETRY_SHAPE_H

#include "casimir/shape.h"
#include "geometry/surface.h"

typedef struct Shape {
    CasimirShapeSpec spec; /* only its type's numbers; spheres and circles get semi_axes */
    int dimension;
    CasimirKey key; /* equal for equal shapes, and only for them */
    Vec3 centre;    /* of a ball that holds the shape */
    double radius;  /* of that ball; infinite for the plane */
    /* For shapes made of flat faces, polygons and meshes: the shape itself, a mesh's triangles as
     * given and scaled (curved if they are of second order). Closed parts face outward. NULL for
     * the analytic curved shapes and the plane. */
    Surface *facets;
    Vec3 (*quadratics)[6]; /* that the facets' charts refer to */
} Shape;

/* Error pointers are relative to the shape: /radius. */
CasimirStatus shape_create(const CasimirShapeSpec *spec, Shape **shape, CasimirError *error);
void shape_destroy(Shape *shape);

/* The greatest of an ellipsoid's, box's or cylinder's three widths over the next; 1 for others. */
double shape_slenderness(const Shape *shape);

#endif
