/* A checked shape that owns its data. */
#ifndef CASIMIR_GEOMETRY_SHAPE_H
#define CASIMIR_GEOMETRY_SHAPE_H

#include "base/texts.h"
#include "casimir/shape.h"
#include "geometry/surface.h"

typedef struct Shape {
    CasimirShapeSpec spec; /* only its type's numbers; spheres and circles get semi_axes */
    int dimension;
    CasimirKey key; /* equal for equal shapes, and only for them */
    Vec3 centre;    /* of a ball that holds the shape */
    double radius;  /* of that ball; infinite for the plane */
    /* The shape itself, as elements: flat faces, a polygon's sides, a mesh's triangles as given and
     * scaled. They have charts if the mesh is of second order or smooth, and for a surface of
     * revolution. Closed parts face outward. NULL for the plane and the shapes that a few sizes
     * describe. */
    Surface *facets;
    /* What the facets' charts refer to; at most one is not NULL. */
    Vec3 (*quadratics)[6];
    PolynomialMap *polynomials;
    Revolution *revolution;
    /* Of a mesh: */
    double flatness; /* a vertex this near a plane is on it */
    Texts warnings;  /* about its defects */
    /* For each facet, or NULL: how far the surface that is meant may lie from a smooth one, and how
     * far flat ones lie from a curved surface that they seem to sample. */
    double *doubts, *facet_depths;
} Shape;

static inline int shape_type_dimension(CasimirShapeType type) {
    return type == CASIMIR_CIRCLE || type == CASIMIR_ELLIPSE || type == CASIMIR_POLYGON ? 2 : 3;
}

/* Error pointers are relative to the shape: /radius. */
CasimirStatus shape_create(const CasimirShapeSpec *spec, Shape **shape, CasimirError *error);
void shape_destroy(Shape *shape);
/* Finds the ball and the key of a shape that has all else. */
void shape_complete(Shape *shape);

/* The greatest of three widths over the next, for an ellipsoid, box, cylinder, prism or surface of
 * revolution; 1 for others. */
double shape_slenderness(const Shape *shape);

/* Whether it is closed, and has no edge or corner. */
bool shape_is_smooth(const Shape *shape);

#endif
