/* The product of multiply.h. The including file defines a vector Vec of LANES doubles, the
 * TILE_COLUMNS of three vectors each whose sums fit the registers, multiply_add(), load_first() and
 * store_first() for some of the lanes, and transpose() for a square of them.
 *
 * Both factors are packed in the order in which a tile reads them: a block of the right one to fit
 * the second-level cache, and the left one a strip at a time. The next strip is fetched while this
 * one is in use, so a large matrix times a few columns runs almost as fast as a square product. */
#ifndef CASIMIR_LINALG_BACKEND_MULTIPLY_LOOPS_H
#define CASIMIR_LINALG_BACKEND_MULTIPLY_LOOPS_H

#include <stdint.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "linalg/backend/multiply.h"

enum { VECTORS = 3, TILE_ROWS = LANES * VECTORS };

/* Products that need no more numbers than this are many and short, and take them from the stack. */
enum { SMALL_ROOM = 16384 };

/* How many of the lanes from `first` on are below `count`. */
static size_t lanes_within(size_t first, size_t count) {
    return first >= count ? 0 : min_size(count - first, LANES);
}

/* Copies op(m) into strips `width` rows high, each column by column, with zeros past its end. */
static inline __attribute__((always_inline)) void pack(Matrix m, Transpose form, size_t first_row,
                                                       size_t rows, size_t first_column,
                                                       size_t depth, size_t width, double *packed) {
    size_t filled = divided_up(rows, width) * width;
    if (form == AS_IS) {
        for (size_t k = 0; k < depth; k++) {
            for (size_t strip = 0; strip < filled; strip += width)
                for (size_t i = 0; i < width; i += LANES)
                    *(Vec *)(packed + strip * depth + k * width + i) = load_first(
                        matrix_at(m, first_row + min_size(strip + i, rows), first_column + k),
                        lanes_within(strip + i, rows));
        }
        return;
    }
    for (size_t i = 0; i < filled; i += LANES) {
        double *to = packed + i / width * width * depth + i % width;
        for (size_t k = 0; k < depth; k += LANES) {
            Vec square[LANES];
#pragma GCC unroll 8
            for (size_t n = 0; n < LANES; n++)
                square[n] = load_first(
                    matrix_at(m, first_column + k, first_row + min_size(i + n, rows - 1)),
                    i + n < rows ? lanes_within(k, depth) : 0);
            transpose(square);
#pragma GCC unroll 8
            for (size_t n = 0; n < LANES; n++)
                if (k + n < depth)
                    *(Vec *)(to + (k + n) * width) = square[n];
        }
    }
}

/* Cache lines to fetch, one with each step of a tile. Columns lie pages apart, where the processor
 * does not look ahead by itself. */
typedef struct Ahead {
    const double *origin;
    const size_t *offsets;
} Ahead;

/* Lists the lines of a strip of op(m), as VECTORS runs of `depth` offsets from its first entry. */
static void list_lines(Matrix m, Transpose form, size_t depth, size_t *offsets) {
    for (size_t v = 0; v < VECTORS; v++)
        for (size_t k = 0; k < depth; k++)
            *offsets++ = LANES - 1 +
                         (form == AS_IS ? k * m.stride + v * LANES
                                        : (v * LANES + k % LANES) * m.stride + k / LANES * LANES);
}

/* The sums of one strip of the left factor with a few columns of the right. */
typedef struct Tile {
    double alpha;
    bool adds;
    size_t depth;
    double *strip;
    Matrix unpacked; /* if it has data, whole vectors are read from here, and packed on the way */
    const double *right;
    Ahead ahead;
    Matrix c;
} Tile;

static inline __attribute__((always_inline)) void find_sums(const Tile *t, size_t vectors,
                                                            bool packs) {
    Vec sums[TILE_COLUMNS][VECTORS];
    const Matrix c = t->c, unpacked = t->unpacked;
    const Ahead ahead = t->ahead;
    double *a = t->strip;
    const double *b = t->right;
#pragma GCC unroll 3
    for (size_t v = 0; v < vectors; v++)
#pragma GCC unroll 8
        for (size_t j = 0; j < TILE_COLUMNS; j++)
            sums[j][v] = (Vec){0};
    for (size_t j = 0; j < c.columns; j++)
        for (size_t v = 0; v <= vectors; v++)
            __builtin_prefetch(matrix_at(c, min_size(v * LANES, c.rows - 1), j), 1);
    for (size_t k = 0, depth = t->depth; k < depth; k++, a += TILE_ROWS, b += TILE_COLUMNS) {
        Vec column[VECTORS];
        __builtin_prefetch(ahead.origin + ahead.offsets[k], 0, 2);
#pragma GCC unroll 3
        for (size_t v = 0; v < vectors; v++) {
            column[v] =
                packs ? load_first(matrix_at(unpacked, v * LANES, k), LANES) : ((Vec *)a)[v];
            if (packs)
                ((Vec *)a)[v] = column[v];
        }
#pragma GCC unroll 8
        for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
            for (size_t v = 0; v < vectors; v++)
                sums[j][v] = multiply_add(column[v], b[j], sums[j][v]);
    }
    const double alpha = t->alpha;
    const bool adds = t->adds;
#pragma GCC unroll 8
    for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
        for (size_t v = 0; v < vectors; v++)
            if (j < c.columns) {
                double *to = matrix_at(c, v * LANES, j);
                size_t lanes = v + 1 < vectors ? LANES : c.rows - v * LANES;
                store_first(
                    to, lanes,
                    multiply_add(sums[j][v], alpha, adds ? load_first(to, lanes) : (Vec){0}));
            }
}

static inline __attribute__((always_inline)) void find_tile_of(const Tile *t, size_t vectors) {
    if (t->unpacked.data)
        find_sums(t, vectors, true);
    else
        find_sums(t, vectors, false);
}

static void find_tile(const Tile *t) {
    if (t->c.rows > (size_t)2 * LANES)
        find_tile_of(t, 3);
    else if (t->c.rows > LANES)
        find_tile_of(t, 2);
    else
        find_tile_of(t, 1);
}

static const double *strip_origin(const MatrixProduct *p, size_t row, size_t first) {
    return p->a_form == AS_IS ? matrix_at(p->a, row, first) : matrix_at(p->a, first, row);
}

/* The terms from `first` on, for the product's columns from `column` on. */
static void multiply_block(const MatrixProduct *p, size_t first, size_t depth, size_t column,
                           double *room) {
    static const size_t NOWHERE[PRODUCT_BLOCK] = {0};
    size_t offsets[VECTORS * PRODUCT_BLOCK];
    Matrix c = matrix_columns(p->c, column, min_size(PRODUCT_BLOCK, p->c.columns - column));
    double *right = room + depth * TILE_ROWS;
    list_lines(p->a, p->a_form, depth, offsets);
    for (size_t line = 0; line < VECTORS * depth; line++)
        __builtin_prefetch(strip_origin(p, 0, first) + offsets[line], 0, 2);
    pack(p->b, p->b_form == AS_IS ? TRANSPOSED : AS_IS, column, c.columns, first, depth,
         TILE_COLUMNS, right);
    Tile tile = {.alpha = p->alpha, .adds = p->adds || first > 0, .strip = room};
    for (size_t i = 0; i < c.rows; i += TILE_ROWS) {
        size_t rows = min_size(TILE_ROWS, c.rows - i);
        if (p->a_form == AS_IS && rows % LANES == 0)
            tile.unpacked = matrix_block(p->a, i, first, rows, depth);
        else
            pack(p->a, p->a_form, i, rows, first, depth, TILE_ROWS, room);
        tile.ahead.origin = strip_origin(p, min_size(i + TILE_ROWS, c.rows - 1), first);
        /* From the last columns, whose tile is always of the whole depth. */
        for (size_t tiles = divided_up(c.columns, TILE_COLUMNS), t = 0; t < tiles; t++) {
            size_t j = (tiles - 1 - t) * TILE_COLUMNS;
            tile.depth = p->b_is_upper ? min_size(depth, j + TILE_COLUMNS) : depth;
            tile.right = right + j * depth;
            tile.ahead.offsets = t < VECTORS ? offsets + t * depth : NOWHERE;
            tile.c = matrix_block(c, i, j, rows, min_size(TILE_COLUMNS, c.columns - j));
            find_tile(&tile);
            tile.unpacked.data = NULL;
        }
    }
}

static bool multiply(const MatrixProduct *p) {
    size_t inner = p->a_form == AS_IS ? p->a.columns : p->a.rows;
    size_t widest = min_size(divided_up(p->c.columns, LANES) * LANES, PRODUCT_BLOCK);
    size_t count = min_size(inner, PRODUCT_BLOCK) * (TILE_ROWS + widest) + LANES;
    /* Aligned by hand: aligned_alloc would move on through the heap with every call. */
    double small[SMALL_ROOM], *block = count <= SMALL_ROOM ? small : malloc(count * sizeof *block);
    if (!block)
        return false;
    double *room = block + -(uintptr_t)block % sizeof(Vec) / sizeof *block;
    for (size_t j = 0; j < p->c.columns; j += PRODUCT_BLOCK)
        for (size_t k = 0; k < inner; k += PRODUCT_BLOCK)
            multiply_block(p, k, min_size(PRODUCT_BLOCK, inner - k), j, room);
    if (block != small)
        free(block);
    return true;
}

#endif
