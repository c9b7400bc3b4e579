/* Both factors are packed in the order in which a tile of 24 by 8 sums, held in registers, reads
 * them: a block of the right one to fit the second-level cache, and the left one a strip at a time.
 * The next strip is fetched while this one is in use, so a large matrix times a few columns runs
 * almost as fast as a square product. */
#include "base/multiply_avx512.h"

#include <immintrin.h>
#include <stdlib.h>

#include "base/numbers.h"

enum { LANES = 8, VECTORS = 3, TILE_ROWS = LANES * VECTORS, TILE_COLUMNS = 8 };

/* Which of the lanes from `first` on are below `count`. */
static __mmask8 lanes_within(size_t first, size_t count) {
    return (__mmask8)(first >= count ? 0 : (1U << fewer(count - first, LANES)) - 1);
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
                            matrix_at(m, first_row + fewer(strip + i, rows), first_column + k)));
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
                    matrix_at(m, first_column + k, first_row + fewer(i + n, rows - 1)));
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

static void find_tile(double alpha, const double *a, const double *b, size_t depth, Ahead ahead,
                      bool adds, Matrix c) {
    __m512d sums[TILE_COLUMNS][VECTORS] = {0};
    for (size_t j = 0; j < c.columns; j++)
        for (size_t i = 0; i <= TILE_ROWS; i += LANES)
            __builtin_prefetch(matrix_at(c, fewer(i, c.rows - 1), j), 1);
    for (size_t k = 0; k < depth; k++, a += TILE_ROWS, b += TILE_COLUMNS) {
        __builtin_prefetch(ahead.origin + ahead.offsets[k], 0, 2);
#pragma GCC unroll 8
        for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
            for (size_t v = 0; v < VECTORS; v++)
                sums[j][v] = _mm512_fmadd_pd(_mm512_load_pd(a + v * LANES), _mm512_set1_pd(b[j]),
                                             sums[j][v]);
    }
#pragma GCC unroll 8
    for (size_t j = 0; j < TILE_COLUMNS; j++)
#pragma GCC unroll 3
        for (size_t v = 0; v < VECTORS; v++)
            if (j < c.columns && v * LANES < c.rows) {
                __mmask8 lanes = lanes_within(v * LANES, c.rows);
                double *to = matrix_at(c, v * LANES, j);
                _mm512_mask_storeu_pd(to, lanes,
                                      _mm512_fmadd_pd(sums[j][v], _mm512_set1_pd(alpha),
                                                      _mm512_maskz_loadu_pd(adds ? lanes : 0, to)));
            }
}

/* The terms from `first` on, for the columns c of the product, whose right factor is packed. */
static void multiply_block(const Product *p, size_t first, size_t depth, double *left,
                           const double *right, Matrix c) {
    static const size_t NOWHERE[PRODUCT_BLOCK] = {0};
    size_t offsets[VECTORS * PRODUCT_BLOCK];
    list_lines(p->a, p->a_form, depth, offsets);
    for (size_t i = 0; i < c.rows; i += TILE_ROWS) {
        size_t rows = fewer(TILE_ROWS, c.rows - i), next = fewer(i + TILE_ROWS, c.rows - 1);
        const double *origin =
            p->a_form == AS_IS ? matrix_at(p->a, next, first) : matrix_at(p->a, first, next);
        pack(p->a, p->a_form, i, rows, first, depth, TILE_ROWS, left);
        /* From the last columns, whose tiles are the deepest. */
        for (size_t tiles = (c.columns + TILE_COLUMNS - 1) / TILE_COLUMNS, t = 0; t < tiles; t++) {
            size_t j = (tiles - 1 - t) * TILE_COLUMNS;
            find_tile(p->alpha, left, right + j * depth,
                      p->b_is_upper ? fewer(depth, j + TILE_COLUMNS) : depth,
                      (Ahead){origin, t < VECTORS ? offsets + t * depth : NOWHERE},
                      p->adds || first > 0,
                      matrix_block(c, i, j, rows, fewer(TILE_COLUMNS, c.columns - j)));
        }
    }
}

bool multiply_avx512(const Product *p) {
    size_t inner = p->a_form == AS_IS ? p->a.columns : p->a.rows;
    size_t deepest = fewer(inner, PRODUCT_BLOCK),
           widest = fewer((p->c.columns + LANES - 1) / LANES * LANES, PRODUCT_BLOCK);
    double *left = aligned_alloc(sizeof(__m512d), deepest * (TILE_ROWS + widest) * sizeof(double));
    if (!left)
        return false;
    double *right = left + deepest * TILE_ROWS;
    for (size_t j = 0; j < p->c.columns; j += PRODUCT_BLOCK)
        for (size_t k = 0; k < inner; k += PRODUCT_BLOCK) {
            size_t columns = fewer(PRODUCT_BLOCK, p->c.columns - j),
                   depth = fewer(PRODUCT_BLOCK, inner - k);
            pack(p->b, p->b_form == AS_IS ? TRANSPOSED : AS_IS, j, columns, k, depth, TILE_COLUMNS,
                 right);
            multiply_block(p, k, depth, left, right, matrix_columns(p->c, j, columns));
        }
    free(left);
    return true;
}
