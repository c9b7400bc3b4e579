/* The two steps of substitution on small squares of floats, once for each instruction set. */
#ifndef CASIMIR_LINALG_BACKEND_SQUARES_H
#define CASIMIR_LINALG_BACKEND_SQUARES_H

#include "linalg/matrix.h"

/* A side is whole tiles of every instruction set, and three squares fit the first-level cache. */
enum { SQUARE_SIDE = 48 };

typedef struct Square {
    _Alignas(64) float columns[SQUARE_SIDE][SQUARE_SIDE];
} Square;

/* They work on the first `rows` of x and the target, rounded up to whole vectors. A row's result
 * does not depend on the other rows. */
typedef struct SquareLoops {
    /* target -= x op(lower)^T. Meanwhile it fetches the square that follows `lower` in memory. */
    void (*subtract)(const Square *x, const Square *lower, Transpose form, size_t rows,
                     Square *target);
    /* x = x inv(op(lower)^T), for a triangle that has the inverses of its diagonal there. */
    void (*divide)(const Square *lower, Transpose form, size_t rows, Square *x);
    size_t lanes;
} SquareLoops;

extern const SquareLoops SQUARES_AVX2, SQUARES_AVX512, SQUARES_NEON;

#endif
