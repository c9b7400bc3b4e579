#include "geometry/polynomial_map.h"

/* Silvester's form of the Lagrange basis: node (i, j, k) has the weight P_i(l1) P_j(l2) P_k(l0),
 * where P_m(l) is the product of (6 l - n) / (n + 1) over n < m. */
Vec3 polynomial_point(const PolynomialMap *map, double l1, double l2) {
    const double l[3] = {1 - l1 - l2, l1, l2};
    double factors[3][POLYNOMIAL_DEGREE + 1];
    for (int c = 0; c < 3; c++) {
        factors[c][0] = 1;
        for (int n = 0; n < POLYNOMIAL_DEGREE; n++)
            factors[c][n + 1] = factors[c][n] * (POLYNOMIAL_DEGREE * l[c] - n) * (1.0 / (n + 1));
    }
    Vec3 offset = {0, 0, 0};
    for (int j = 0, node = 0; j <= POLYNOMIAL_DEGREE; j++)
        for (int i = 0; i + j <= POLYNOMIAL_DEGREE; i++, node++)
            offset = vec3_step(
                offset, factors[0][POLYNOMIAL_DEGREE - i - j] * factors[1][i] * factors[2][j],
                vec3_sub(map->nodes[node], map->nodes[0]));
    return vec3_add(map->nodes[0], offset);
}
