/* Both factors are packed in the order in which a tile of 24 by 8 sums, held in registers, reads
 * them: a block of the right one to fit the second-level cache, and the left one a strip at a time.
 * The next strip is fetched while this one is in use, so a large matrix times a few columns runs
 * almost as fast as a square product. */
#include "linalg/multiply_avx512.h"

#include <immintrin.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/numbers.h"

enum { LANES = 8, VECTORS = 3, TILE_ROWS = LANES * VECTORS, TILE_COLUMNS = 8 };

/* Products that need no more numbers than this are many and short, and take them from the stack. */
enum { SMALL_ROOM = 16384 };

/* Which of the lanes from `first` on are below `count`. */
static __mmask8 lanes_within(size_t first, size_t count) {
    return (__mmask8)(first >= count ? 0 : (1U << min_size(count - first, LANES)) - 1);
}

/* Three perfect shuffles of the rows' entries transpose a square of 8. */
static inline __attribute__((always_inline)) void transpose(__m512d square[LANES]) {
    const __m512i low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11),
                  high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
        __m512d mixed[LANES];
#pragma GCC unroll 8
        for (size_t n = 0; n < LANES; n++)
            mixed[n] = _mm512_permutex2var_pd(square[n / 2], n % 2 ? high : low,
                                              square[n / 2 + LANES / 2]);
#pragma GCC unroll 8
        for (size_t n = 0; n < LANES; n++)
            square[n] = mixed[n];
    }
}

/* Copies op(m) into strips `width` rows high, each column by column, with zeros past its end. */
static inline __attribute__((always_inline)) void pack(Matrix m, Transpose form, size_t first_row,
                                                       size_t rows, size_t first_column,
                                                       size_t depth, size_t width, double *packed) {
    size_t filled = (rows + width - 1) / width * width;
    if (form == AS_IS) {
        for (size_t k = 0; k < depth; k++) {
            for (size_t strip = 0; strip < filled; strip += width)
                for (size_t i = 0; i < width; i += LANES)
                    _mm512_store_pd(
                        packed + strip * depth + k * width + i,
                        _mm512_maskz_loadu_pd(
                            lanes_within(strip + i, rows),
                            matrix_at(m, first_row + min_size(strip + i, rows), first_column + k)));
        }
        return;
    }
    for (size_t i = 0; i < filled; i += LANES) {
        double *to = packed + i / width * width * depth + i % width;
        for (size_t k = 0; k < depth; k += LANES) {
            __m512d square[LANES];
#pragma GCC unroll 8
            for (size_t n = 0; n < LANES; n++)
                square[n] = _mm512_maskz_loadu_pd(
                    i + n < rows ? lanes_within(k, depth) : 0,
                    matrix_at(m, first_column + k, first_row + min_size(i + n, rows - 1)));
            transpose(square);
#pragma GCC unroll 8
            for (size_t n = 0; n < LANES; n++)
                if (k + n < depth)
                    _mm512_store_pd(to + (k + n) * width, square[n]);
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

/* The sums of one strip of the left factor with 8 columns of the right. */
typedef struct Tile {
    double alpha;
    bool adds;
    size_t depth;
    double *strip;
    Matrix unpacked; /* if it has data, the strip is read from here, and packed on the way */
    const double *right;
    Ahead ahead;
    Matrix c;
} Tile;

static inline __attribute__((always_inline)) void find_sums(const Tile *t, size_t vectors,
                                                            bool packs) {
    __m512d sums[TILE_COLUMNS][VECTORS];
    __mmask8 lanes[VECTORS];
    const Matrix c = t->c, unpacked = t->unpacked;
    const Ahead ahead = t->ahead;
    double *a = t->strip;
    const double *b = t->right;
#pragma GCC unroll 3
    for (size_t v = 0; v < vectors; v++) {
        lanes[v] = lanes_within(v * LANES, c.rows);
#pragma GCC unroll 8
        for (size_t j = 0; j < TILE_COLUMNS; j++)
            sums[j][v] = _mm512_setzero_pd();
    }
    for (size_t j = 0; j < c.columns; j++)
        for (size_t v = 0; v <= vectors; v++)
            __builtin_prefetch(matrix_at(c, min_size(v * LANES, c.rows - 1), j), 1);
    for (size_t k = 0, depth = t->depth; k < depth; k++, a += TILE_ROWS, b += TILE_COLUMNS) {
        __m512d column[VECTORS];
        __builtin_prefetch(ahead.origin + ahead.offsets[k], 0, 2);
#pragma GCC unroll 3
        for (size_t v = 0; v < vectors; v++) {
            column[v] = packs ? _mm512_maskz_loadu_pd(lanes[v], matrix_at(unpacked, v * LANES, k))
                              : _mm512_load_pd(a + v * LANES);
            if (packs)
                _mm512_store_pd(a + v * LANES, column[v]);
        }
#pragma GCC unroll 8
        for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
            for (size_t v = 0; v < vectors; v++)
                sums[j][v] = _mm512_fmadd_pd(column[v], _mm512_set1_pd(b[j]), sums[j][v]);
    }
    const __m512d alpha = _mm512_set1_pd(t->alpha);
    const __mmask8 kept = t->adds ? 0xff : 0;
#pragma GCC unroll 8
    for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
        for (size_t v = 0; v < vectors; v++)
            if (j < c.columns) {
                double *to = matrix_at(c, v * LANES, j);
                _mm512_mask_storeu_pd(
                    to, lanes[v],
                    _mm512_fmadd_pd(sums[j][v], alpha, _mm512_maskz_loadu_pd(lanes[v] & kept, to)));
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
        if (p->a_form == AS_IS)
            tile.unpacked = matrix_block(p->a, i, first, rows, depth);
        else
            pack(p->a, TRANSPOSED, i, rows, first, depth, TILE_ROWS, room);
        tile.ahead.origin = strip_origin(p, min_size(i + TILE_ROWS, c.rows - 1), first);
        /* From the last columns, whose tile is always of the whole depth. */
        for (size_t tiles = (c.columns + TILE_COLUMNS - 1) / TILE_COLUMNS, t = 0; t < tiles; t++) {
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

bool multiply_avx512(const MatrixProduct *p) {
    size_t inner = p->a_form == AS_IS ? p->a.columns : p->a.rows;
    size_t widest = min_size((p->c.columns + LANES - 1) / LANES * LANES, PRODUCT_BLOCK);
    size_t count = min_size(inner, PRODUCT_BLOCK) * (TILE_ROWS + widest) + LANES;
    /* Aligned by hand: aligned_alloc would move on through the heap with every call. */
    double small[SMALL_ROOM], *block = count <= SMALL_ROOM ? small : malloc(count * sizeof *block);
    if (!block)
        return false;
    double *room = block + -(uintptr_t)block % sizeof(__m512d) / sizeof *block;
    for (size_t j = 0; j < p->c.columns; j += PRODUCT_BLOCK)
        for (size_t k = 0; k < inner; k += PRODUCT_BLOCK)
            multiply_block(p, k, min_size(PRODUCT_BLOCK, inner - k), j, room);
    if (block != small)
        free(block);
    return true;
}
