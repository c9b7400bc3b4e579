/* One triangle or segment as the integrals see it: a map x(l1, l2) from the reference element.
 *
 * Its tangents are t1 = dx/dl1 and t2 = dx/dl2, and n dS = t1 x t2 dl1 dl2. A segment stands for a
 * cylinder of unit height, so its t2 is the z axis. */
#ifndef CASIMIR_SPACE_ELEMENT_H
#define CASIMIR_SPACE_ELEMENT_H

#include "base/vec3.h"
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

typedef struct Ball {
    Vec3 centre;
    double radius;
} Ball;

/* Negative where they overlap. */
static inline double ball_gap(const Ball *a, const Ball *b) {
    return vec3_distance(a->centre, b->centre) - a->radius - b->radius;
}

typedef struct MapNode {
    Vec3 at;
    double jacobian; /* |t1 x t2| */
    Vec3 tangents[2];
} MapNode;

/* A part of an ellipsoid is the image of a flat triangle p under centre + A p / |p|. Polynomials
 * follow that map slowly, so it is evaluated as it is. Its nodes are the centre, and the centre
 * plus A times each corner of p. */
typedef struct RadialMap {
    double squares[3], products[3]; /* |p|^2 sums l_c^2 and l_c l_(c+1) times these */
    /* Densities are weighted by solid_angle / |p|^3 in place of the Jacobian. That makes the
     * equilibrium charge of any ellipsoid a constant. */
    double solid_angle;
} RadialMap;

enum { RADIAL_NODES = 4 };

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
