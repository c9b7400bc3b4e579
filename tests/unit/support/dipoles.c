#include "dipoles.h"

#include <math.h>

enum { MOMENTS = 6, MOST_MOMENTS = MOMENTS * MOST_DIPOLES };

/* With x = k r and n the direction from the source, a dipole's field of its own kind is
 * (3 + 3x + x^2) n n - (1 + x + x^2), and that of the other kind +-x (1 + x) n cross, both times
 * exp(-x) / (4 pi r^3). This fills the block of -alpha G. */
static void couple(const Dipole *at, const Dipole *source, double k, double rows[][MOST_MOMENTS],
                   size_t column) {
    double n[3], r = 0;
    for (int i = 0; i < 3; i++)
        r = hypot(r, at->position[i] - source->position[i]);
    for (int i = 0; i < 3; i++)
        n[i] = (at->position[i] - source->position[i]) / r;
    const double x = k * r, scale = exp(-x) / (4 * M_PI * r * r * r),
                 cross[3][3] = {{0, -n[2], n[1]}, {n[2], 0, -n[0]}, {-n[1], n[0], 0}};
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++) {
            double own = scale * ((3 + 3 * x + x * x) * n[i] * n[j] - (1 + x + x * x) * (i == j)),
                   other = scale * x * (1 + x) * cross[i][j];
            rows[i][column + j] = -at->electric * own;
            rows[i][column + 3 + j] = -at->electric * other;
            rows[3 + i][column + j] = at->magnetic * other;
            rows[3 + i][column + 3 + j] = -at->magnetic * own;
        }
}

/* The elimination leaves the identity out of the matrix, so a small Xi keeps its digits. */
double dipoles_xi(const Dipole *dipoles, size_t count, double k) {
    double a[MOST_MOMENTS][MOST_MOMENTS] = {{0}}, sum = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            if (i != j)
                couple(&dipoles[i], &dipoles[j], k, a + MOMENTS * i, MOMENTS * j);
    for (size_t pivot = 0; pivot < MOMENTS * count; pivot++) {
        sum += log1p(a[pivot][pivot]);
        for (size_t i = pivot + 1; i < MOMENTS * count; i++)
            for (size_t j = pivot + 1; j < MOMENTS * count; j++)
                a[i][j] -= a[i][pivot] * a[pivot][j] / (1 + a[pivot][pivot]);
    }
    return sum;
}
