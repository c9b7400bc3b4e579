/* The loops of squares.h. The including file defines the LANES of a vector, and the TILE_COLUMNS of
 * three vectors each whose sums fit the registers. */
#ifndef CASIMIR_LINALG_BACKEND_SQUARE_LOOPS_H
#define CASIMIR_LINALG_BACKEND_SQUARE_LOOPS_H

#include "linalg/backend/squares.h"

#define SPECIALISED static inline __attribute__((always_inline))

typedef float Vec __attribute__((vector_size(LANES * sizeof(float)), may_alias));

enum { TILE_VECTORS = 3, TILE_ROWS = TILE_VECTORS * LANES };

SPECIALISED Vec *vectors_at(const Square *square, size_t row, size_t column) {
    return (Vec *)&square->columns[column][row];
}

/* Of op(lower). */
SPECIALISED float entry_of(const Square *lower, Transpose form, size_t row, size_t column) {
    return form == AS_IS ? lower->columns[column][row] : lower->columns[row][column];
}

typedef struct Tile {
    size_t row, column, vectors;
} Tile;

/* With the columns of x from `begin` to `end`. */
SPECIALISED void subtract_tile(const Square *x, const Square *lower, Transpose form, size_t begin,
                               size_t end, Tile tile, Square *target) {
    Vec sums[TILE_COLUMNS][TILE_VECTORS] = {0};
    const float *ahead = lower[1].columns[tile.column];
    for (size_t k = begin; k < end; k++) {
        __builtin_prefetch(ahead + k * TILE_COLUMNS, 0, 2);
#pragma GCC unroll 8
        for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
            for (size_t v = 0; v < tile.vectors; v++)
                sums[j][v] +=
                    vectors_at(x, tile.row, k)[v] * entry_of(lower, form, tile.column + j, k);
    }
#pragma GCC unroll 8
    for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
        for (size_t v = 0; v < tile.vectors; v++)
            vectors_at(target, tile.row, tile.column + j)[v] -= sums[j][v];
}

/* Substitution runs up the columns for the triangle as it is, and down them for its transpose. */
SPECIALISED void divide_tile(const Square *lower, Transpose form, Tile tile, Square *x) {
    bool up = form == AS_IS;
    subtract_tile(x, lower, form, up ? 0 : tile.column + TILE_COLUMNS,
                  up ? tile.column : SQUARE_SIDE, tile, x);
    for (size_t step = 0; step < TILE_COLUMNS; step++) {
        size_t j = tile.column + (up ? step : TILE_COLUMNS - 1 - step);
        for (size_t v = 0; v < tile.vectors; v++) {
            Vec value = vectors_at(x, tile.row, j)[v];
            for (size_t before = 0; before < step; before++) {
                size_t k = tile.column + (up ? before : TILE_COLUMNS - 1 - before);
                value -= vectors_at(x, tile.row, k)[v] * entry_of(lower, form, j, k);
            }
            vectors_at(x, tile.row, j)[v] = value * lower->columns[j][j];
        }
    }
}

/* With no x it divides the target. */
SPECIALISED void run_tiles(const Square *x, const Square *lower, Transpose form, size_t row,
                           size_t vectors, Square *target) {
    for (size_t column = 0; column < SQUARE_SIDE; column += TILE_COLUMNS)
        if (x)
            subtract_tile(x, lower, form, 0, SQUARE_SIDE, (Tile){row, column, vectors}, target);
        else
            divide_tile(
                lower, form,
                (Tile){row, form == AS_IS ? column : SQUARE_SIDE - TILE_COLUMNS - column, vectors},
                target);
}

SPECIALISED void run_rows(const Square *x, const Square *lower, Transpose form, size_t rows,
                          Square *target) {
    for (size_t row = 0; row < rows; row += TILE_ROWS)
        if (rows - row > (size_t)2 * LANES)
            run_tiles(x, lower, form, row, 3, target);
        else if (rows - row > LANES)
            run_tiles(x, lower, form, row, 2, target);
        else
            run_tiles(x, lower, form, row, 1, target);
}

static __attribute__((nonnull)) void subtract(const Square *x, const Square *lower, Transpose form,
                                              size_t rows, Square *target) {
    if (form == AS_IS)
        run_rows(x, lower, AS_IS, rows, target);
    else
        run_rows(x, lower, TRANSPOSED, rows, target);
}

static void divide(const Square *lower, Transpose form, size_t rows, Square *x) {
    if (form == AS_IS)
        run_rows(NULL, lower, AS_IS, rows, x);
    else
        run_rows(NULL, lower, TRANSPOSED, rows, x);
}

#endif
