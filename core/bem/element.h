/* One triangle or segment as the integrals see it, and the Lagrange functions on it.
 *
 * Places on an element are barycentric: (l0, l1, l2), with l2 = 0 on a segment. The Lagrange
 * function (i, j) of degree p is 1 at l1 = i/p, l2 = j/p and 0 at the other such nodes. Functions
 * are numbered with i running fastest, so a segment has the first p + 1 of a triangle's, and those
 * of degree 1 are in the order of the corners. */
#ifndef CASIMIR_BEM_ELEMENT_H
#define CASIMIR_BEM_ELEMENT_H

#include "base/vec3.h"

enum {
    MAX_DEGREE = 8,      /* of a basis */
    MAX_FUNCTIONS = 48,  /* of that degree, rounded up to whole vectors */
    MAX_MAP_DEGREE = 10, /* of a curved element's map */
    MAX_MAP_NODES = 66
};

static inline int lagrange_count(int corners, int degree) {
    return corners == 2 ? degree + 1 : (degree + 1) * (degree + 2) / 2;
}

static inline int lagrange_index(int degree, int i, int j) {
    return j * (2 * degree + 3 - j) / 2 + i;
}

typedef struct Ball {
    Vec3 centre;
    double radius;
} Ball;

/* Negative where they overlap. */
static inline double ball_gap(const Ball *a, const Ball *b) {
    return vec3_distance(a->centre, b->centre) - a->radius - b->radius;
}

/* A point of the surface, and there the area (or length) per unit of (l1, l2). */
typedef struct MapNode {
    Vec3 at;
    double jacobian;
} MapNode;

/* A part of an ellipsoid is the image of a flat triangle p under centre + A p / |p|. Polynomials
 * follow that map slowly, so it is evaluated as it is. Its nodes are the centre, and the centre
 * plus A times each corner of p. The basis is weighted by the solid angle in place of the area,
 * which makes the equilibrium charge of any ellipsoid a constant. */
typedef struct RadialMap {
    double squares[3], products[3]; /* |p|^2 sums l_c^2 and l_c l_(c+1) times these */
    double weight;                  /* the Jacobian times |p|^3 */
} RadialMap;

enum { RADIAL_NODES = 4 };

typedef struct Element {
    MapNode corners[3];      /* a segment repeats its last */
    const MapNode *nodes;    /* of its map, Lagrange's unless it is radial; NULL if it is flat */
    const RadialMap *radial; /* NULL unless it is part of an ellipsoid */
    Ball ball;
    double bulge; /* how far it strays from the flat element with its corners */
    double bend;  /* 1 / rho of its map: how slowly polynomials converge to that */
} Element;

#endif
