/* A curved triangle as a polynomial of degree six, given by its points on the even lattice. */
#ifndef CASIMIR_GEOMETRY_POLYNOMIAL_MAP_H
#define CASIMIR_GEOMETRY_POLYNOMIAL_MAP_H

#include "base/vec3.h"

enum { POLYNOMIAL_DEGREE = 6, POLYNOMIAL_NODES = 28 };

typedef struct PolynomialMap {
    Vec3 nodes[POLYNOMIAL_NODES];
} PolynomialMap;

/* The node at the barycentric coordinates l1 = i / 6 and l2 = j / 6. */
static inline int polynomial_node(int i, int j) {
    return j * (2 * POLYNOMIAL_DEGREE + 3 - j) / 2 + i;
}

/* The node that lies k steps along the side from a corner to the next. */
static inline int polynomial_side_node(int corner, int k) {
    int back = POLYNOMIAL_DEGREE - k;
    return corner == 0   ? polynomial_node(k, 0)
           : corner == 1 ? polynomial_node(back, k)
                         : polynomial_node(0, back);
}

Vec3 polynomial_point(const PolynomialMap *map, double l1, double l2);

#endif
