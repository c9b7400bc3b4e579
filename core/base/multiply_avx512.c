/* Goto's scheme: blocks of both factors are packed to fit the second-level cache, in the order in
 * which a tile of 24 by 8 sums, held in registers, reads them. */
#include "base/multiply_avx512.h"

#include <immintrin.h>
#include <stdlib.h>

#include "base/numbers.h"

enum { LANES = 8, VECTORS = 3, TILE_ROWS = LANES * VECTORS, TILE_COLUMNS = 8 };
enum { BLOCK_ROWS = 192, BLOCK_COLUMNS = 256, BLOCK_DEPTH = 256, AHEAD = 6 };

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
            /* Columns lie pages apart, where the processor does not look ahead by itself. */
            for (size_t i = 0; k + AHEAD < depth && i < rows; i += LANES)
                __builtin_prefetch(matrix_at(m, first_row + i, first_column + k + AHEAD));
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
            for (size_t n = i + LANES; n < fewer(rows, i + (size_t)2 * LANES); n++)
                __builtin_prefetch(matrix_at(m, first_column + k, first_row + n));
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

static void add_tile(double alpha, const double *a, const double *b, size_t depth, Matrix c) {
    __m512d sums[TILE_COLUMNS][VECTORS] = {0};
    for (size_t j = 0; j < c.columns; j++)
        for (size_t i = 0; i < c.rows; i += LANES)
            __builtin_prefetch(matrix_at(c, i, j), 1);
    for (size_t k = 0; k < depth; k++, a += TILE_ROWS, b += TILE_COLUMNS) {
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
                                                      _mm512_maskz_loadu_pd(lanes, to)));
            }
}

static void add_block(double alpha, const double *a, const double *b, size_t depth, Matrix c) {
    for (size_t j = 0; j < c.columns; j += TILE_COLUMNS)
        for (size_t i = 0; i < c.rows; i += TILE_ROWS)
            add_tile(alpha, a + i * depth, b + j * depth, depth,
                     matrix_block(c, i, j, fewer(TILE_ROWS, c.rows - i),
                                  fewer(TILE_COLUMNS, c.columns - j)));
}

bool multiply_avx512(double alpha, Matrix a, Transpose a_form, Matrix b, Transpose b_form,
                     Matrix c) {
    size_t inner = a_form == AS_IS ? a.columns : a.rows;
    size_t room = fewer(inner, BLOCK_DEPTH) *
                  (BLOCK_ROWS + fewer((c.columns + LANES - 1) / LANES * LANES, BLOCK_COLUMNS));
    double *left = aligned_alloc(sizeof(__m512d), room * sizeof(double));
    if (!left)
        return false;
    double *right = left + fewer(inner, BLOCK_DEPTH) * BLOCK_ROWS;
    for (size_t j = 0; j < c.columns; j += BLOCK_COLUMNS)
        for (size_t k = 0; k < inner; k += BLOCK_DEPTH) {
            size_t columns = fewer(BLOCK_COLUMNS, c.columns - j),
                   depth = fewer(BLOCK_DEPTH, inner - k);
            pack(b, b_form == AS_IS ? TRANSPOSED : AS_IS, j, columns, k, depth, TILE_COLUMNS,
                 right);
            for (size_t i = 0; i < c.rows; i += BLOCK_ROWS) {
                size_t rows = fewer(BLOCK_ROWS, c.rows - i);
                pack(a, a_form, i, rows, k, depth, TILE_ROWS, left);
                add_block(alpha, left, right, depth, matrix_block(c, i, j, rows, columns));
            }
        }
    free(left);
    return true;
}
