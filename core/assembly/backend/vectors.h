/* What the loops share, in either precision. The including file defines the type Real, a vector Vec
 * of LANES of them, vec_inverse_root() and vec_decay(x) = exp(-x). It also defines either
 * vec_green(green, r^2), or SINGLE_PRECISION, which serves only exp(-kr) / (4 pi r). */
#ifndef CASIMIR_ASSEMBLY_BACKEND_VECTORS_H
#define CASIMIR_ASSEMBLY_BACKEND_VECTORS_H

#include <string.h>

#include "assembly/backend/pair_loops.h"
#include "base/numbers.h"

/* Inlining with constant arguments is what makes the specialised loops. */
#define SPECIALISED static inline __attribute__((always_inline))

/* The same for a large function. With the sanitizer's checks each copy takes seconds to compile. */
#ifdef __SANITIZE_ADDRESS__
#define SPECIALISED_LARGE static __attribute__((noinline))
#else
#define SPECIALISED_LARGE SPECIALISED
#endif

SPECIALISED Vec load(const Real *from) {
    Vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

SPECIALISED void store(Real *to, Vec v) {
    memcpy(to, &v, sizeof v);
}

/* Function (i, j) is P_(p-i-j)(l0) P_i(l1) P_j(l2), with P_n(l) the product over m < n of
 * (p l - m) / (m + 1). */
SPECIALISED void lagrange_at(int degree, int functions, const Vec l[3], Vec *values) {
    static const double INVERSES[MAX_MAP_DEGREE] = {1,       1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5,
                                                    1.0 / 6, 1.0 / 7, 1.0 / 8, 1.0 / 9, 1.0 / 10};
    if (degree == 1) {
        for (int c = 0; c < 3; c++)
            values[c] = l[c];
        return;
    }
    Vec factors[3][MAX_MAP_DEGREE + 1];
    for (int c = 0; c < 3; c++) {
        Vec scaled = l[c] * (Real)degree, product = (Vec){0} + 1;
        factors[c][0] = product;
        for (int m = 0; m < degree; m++)
            factors[c][m + 1] = product *= (scaled - (Real)m) * (Real)INVERSES[m];
    }
    for (int j = 0, f = 0; f < functions; j++)
        for (int i = 0; i + j <= degree; i++)
            values[f++] = factors[0][degree - i - j] * factors[1][i] * factors[2][j];
}

typedef struct Vector {
    Vec x, y, z;
} Vector;

SPECIALISED Vector difference(Vector a, Vector b) {
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

SPECIALISED Vec dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

SPECIALISED Vector cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

SPECIALISED size_t vectors_for(size_t count) {
    return divided_up(count, LANES);
}

/* Rounded after the product. */
SPECIALISED Vec load_scaled(const double *from, double scale) {
    Real lanes[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        lanes[lane] = (Real)(from[lane] * scale);
    return load(lanes);
}

static inline bool is_usual(const Green *green) {
    return green->part == GREEN_DECAYING && green->dimension == 3;
}

/* Replaces squares of distances by g. `slopes` is overwritten, and if so asked with g_1. One value
 * is a long chain of dependent steps, and two short loops overlap more of them than one would. */
static void evaluate_green(const Green *green, bool with_slopes, size_t count, Vec *restrict values,
                           Vec *restrict slopes) {
#ifndef SINGLE_PRECISION
    if (!is_usual(green)) {
        for (size_t i = 0; i < count; i++) {
            if (with_slopes)
                slopes[i] = vec_green(green_with(*green, GREEN_SLOPE), values[i]);
            values[i] = vec_green(*green, values[i]);
        }
        return;
    }
#endif
    const Real k = (Real)green->k, coulomb = (Real)(1 / (4 * M_PI));
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        Vec square = values[i], inverse = vec_inverse_root(square);
        slopes[i] = square * k * inverse;
        values[i] = inverse;
    }
    if (!with_slopes) {
#pragma GCC unroll 2
        for (size_t i = 0; i < count; i++)
            values[i] = values[i] * coulomb * vec_decay(slopes[i]);
        return;
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        Vec inverse = values[i], x = slopes[i], value = inverse * coulomb * vec_decay(x);
        values[i] = value;
        slopes[i] = value * ((-1 - x) * (inverse * inverse));
    }
}

/* Rows of `length` vectors each. */
typedef struct LaneRows {
    const Vec *data;
    size_t count, length, step;
} LaneRows;

SPECIALISED void add_lane_tile(LaneRows left, size_t row, size_t rows, LaneRows right,
                               size_t column, size_t columns, Vec *sums) {
    Vec tile[4][3] = {0};
    const Vec *a = left.data + row * left.step, *b = right.data + column * right.step;
    for (size_t n = 0; n < right.length; n++)
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < columns; j++)
                tile[i][j] += a[i * left.step + n] * b[j * right.step + n];
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            sums[(row + i) * right.count + column + j] += tile[i][j];
}

SPECIALISED void add_lane_rows(LaneRows left, size_t row, size_t rows, LaneRows right, Vec *sums) {
    size_t column = 0;
    for (; column + 3 <= right.count; column += 3)
        add_lane_tile(left, row, rows, right, column, 3, sums);
    for (; column < right.count; column++)
        add_lane_tile(left, row, rows, right, column, 1, sums);
}

/* sums[i * right.count + j] += the product of rows i and j, lane by lane. */
static void add_lane_products(LaneRows left, LaneRows right, Vec *sums) {
    size_t row = 0;
    for (; row + 4 <= left.count; row += 4)
        add_lane_rows(left, row, 4, right, sums);
    if (left.count - row == 3)
        add_lane_rows(left, row, 3, right, sums);
    else if (left.count - row == 2)
        add_lane_rows(left, row, 2, right, sums);
    else if (left.count - row == 1)
        add_lane_rows(left, row, 1, right, sums);
}

#endif
