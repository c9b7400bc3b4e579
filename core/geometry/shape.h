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
    /* The shape itself, as elements: flat faces, a polygon's sides, a mesh's triangles as given and
     * scaled. They have charts if the mesh is of second order, and for a surface of revolution.
     * Closed parts face outward. NULL for the plane and the shapes that a few sizes describe. */
    Surface *facets;
    Vec3 (*quadratics)[6];  /* that the facets' charts refer to */
    Revolution *revolution; /* likewise */
    double flatness;        /* of a mesh: a vertex this near a plane is on it */
} Shape;

static inline int shape_type_dimension(CasimirShapeType type) {
    return type == CASIMIR_CIRCLE || type == CASIMIR_ELLIPSE || type == CASIMIR_POLYGON ? 2 : 3;
}

/* Error pointers are relative to the shape: /radius. */
CasimirStatus shape_create(const CasimirShapeSpec *spec, Shape **shape, CasimirError *error);
void shape_destroy(Shape *shape);

/* The greatest of three widths over the next, for an ellipsoid, box, cylinder, prism or surface of
 * revolution; 1 for others. */
double shape_slenderness(const Shape *shape);

/* Whether it is closed, and has no edge or corner. */
bool shape_is_smooth(const Shape *shape);

#endif
