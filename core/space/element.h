/* One triangle or segment as the integrals see it: a map x(l1, l2) from the reference element.
 *
 * Its tangents are t1 = dx/dl1 and t2 = dx/dl2, and n dS = t1 x t2 dl1 dl2. A segment stands for a
 * cylinder of unit height, so its t2 is the z axis. */
#ifndef CASIMIR_SPACE_ELEMENT_H
#define CASIMIR_SPACE_ELEMENT_H

#include "base/ball.h"
#include "space/lagrange.h"

/* The degrees and the numbers of an element's Lagrange functions and of its map's nodes. */
typedef struct ElementKind {
    int corners, degree, functions, map_degree, map_nodes;
} ElementKind;

/* The map's error enters Xi once and the basis's twice, so the map needs the higher degree. */
static inline ElementKind element_kind(int corners, int degree) {
    int map_degree = degree + 3 < MAX_MAP_DEGREE ? degree + 3 : MAX_MAP_DEGREE;
    return (ElementKind){corners, degree, lagrange_count(corners, degree), map_degree,
                         lagrange_count(corners, map_degree)};
}

typedef struct MapNode {
    Vec3 at;
    double jacobian; /* |t1 x t2| */
    Vec3 tangents[2];
} MapNode;

/* A part of an ellipsoid is the image of a quadratic triangle p(l) under centre + A p / |p|, which
 * is evaluated as it is. p passes through the corners and the middles of the edges on the unit
 * sphere. A flat p would cover the same part, but its Jacobian has poles a radian away, and the
 * basis would leave four times the error.
 *
 * p is the sum of l_c^2 and then l_c l_(c+1), times six vectors. For each the element has a node at
 * the centre, whose first tangent is A times that vector. In place of the Jacobian the nodes give
 * the solid angle, which makes the equilibrium charge of any ellipsoid nearly a constant. */
enum { RADIAL_NODES = 6 };

typedef struct RadialMap {
    Vec3 vectors[RADIAL_NODES];
} RadialMap;

typedef struct Element {
    Vec3 corners[3];         /* a segment repeats its last */
    double jacobian;         /* of the flat element with these corners */
    const MapNode *nodes;    /* of its map, Lagrange's unless it is radial; NULL if it is flat */
    const RadialMap *radial; /* NULL unless it is part of an ellipsoid */
    Ball ball;
    double bulge; /* how far it strays from the flat element */
    double bend;  /* 1 / rho of its map: how slowly polynomials converge to that */
} Element;

static inline Vec3 element_flat_tangent(const Element *element, int corners, int axis) {
    return corners == 2 && axis == 1 ? (Vec3){0, 0, 1}
                                     : vec3_sub(element->corners[1 + axis], element->corners[0]);
}

/* The flat element. A segment's third corner is not read. */
Element element_flat(const Vec3 corners[3], int count);

#endif
