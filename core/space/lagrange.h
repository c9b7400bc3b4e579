/* The Lagrange functions on the reference triangle or segment.
 *
 * Places on it are barycentric: (l0, l1, l2), with l2 = 0 on a segment. The function (i, j) of
 * degree p is 1 at l1 = i/p, l2 = j/p and 0 at the other such nodes. Functions are numbered with i
 * running fastest, so a segment has the first p + 1 of a triangle's, and those of degree 1 are in
 * the order of the corners. */
#ifndef CASIMIR_SPACE_LAGRANGE_H
#define CASIMIR_SPACE_LAGRANGE_H

#include "linalg/matrix.h"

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

/* The degree times each barycentric coordinate of a node. */
typedef struct LagrangeNode {
    int steps[3];
} LagrangeNode;

static inline LagrangeNode lagrange_node(int degree, int index) {
    int j = 0;
    for (; index > degree - j; j++)
        index -= degree + 1 - j;
    return (LagrangeNode){{degree - index - j, index, j}};
}

/* Takes a polynomial's values at the nodes to those of its derivative by l1, in the upper half of
 * the rows, and by l2, in the lower. Its data is NULL if memory ran out. */
Matrix lagrange_derivatives(int corners, int degree);

#endif
