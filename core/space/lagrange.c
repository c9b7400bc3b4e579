/* Function (i, j) is P_(p-i-j)(l0) P_i(l1) P_j(l2), with P_n(l) the product over m < n of
 * (p l - m) / (m + 1). */
#include "space/lagrange.h"

typedef struct Univariate {
    double value, slope;
} Univariate;

/* P_n and its derivative at l = step / degree. */
static Univariate factor_at(int degree, int n, int step) {
    Univariate factor = {1, 0};
    for (int m = 0; m < n; m++)
        factor = (Univariate){factor.value * (step - m) / (m + 1),
                              (factor.slope * (step - m) + factor.value * degree) / (m + 1)};
    return factor;
}

Matrix lagrange_derivatives(int corners, int degree) {
    int count = lagrange_count(corners, degree);
    Matrix derivatives = matrix_create(2 * (size_t)count, (size_t)count);
    Univariate factors[MAX_MAP_DEGREE + 1][MAX_MAP_DEGREE + 1] = {0};
    for (int n = 0; n <= degree; n++)
        for (int step = 0; step <= degree; step++)
            factors[n][step] = factor_at(degree, n, step);
    for (int f = 0; derivatives.data && f < count; f++) {
        const LagrangeNode own = lagrange_node(degree, f);
        double *column = matrix_at(derivatives, 0, (size_t)f);
        for (int n = 0; n < count; n++) {
            const LagrangeNode at = lagrange_node(degree, n);
            Univariate a = factors[own.steps[0]][at.steps[0]],
                       b = factors[own.steps[1]][at.steps[1]],
                       c = factors[own.steps[2]][at.steps[2]];
            column[n] = (a.value * b.slope - a.slope * b.value) * c.value;
            column[count + n] =
                corners == 3 ? (a.value * c.slope - a.slope * c.value) * b.value : 0;
        }
    }
    return derivatives;
}
