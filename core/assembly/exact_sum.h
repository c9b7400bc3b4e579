/* A symmetric matrix that threads add to in any order, with the same result.
 *
 * Each term of entry (i, j) is first rounded to a multiple of 2^-52 s_i s_j, with s powers of two
 * whose product bounds every partial sum. Then all additions are exact. */
#ifndef CASIMIR_ASSEMBLY_EXACT_SUM_H
#define CASIMIR_ASSEMBLY_EXACT_SUM_H

#include <pthread.h>
#include <stdint.h>

#include "base/memory.h"
#include "linalg/half_matrix.h"

enum { LOCK_COUNT = 64 };

typedef struct ExactSum {
    HalfMatrix *matrix;
    const double *scales;
    struct {
        _Alignas(CACHE_LINE) pthread_mutex_t mutex;
    } locks[LOCK_COUNT];
} ExactSum;

/* Borrows both. */
void exact_sum_begin(ExactSum *sum, HalfMatrix *matrix, const double *scales);

/* Each adds a block and its transpose. The strip has every row of the matrix, is for ascending
 * columns, and is left zeroed. */
void exact_sum_add_block(ExactSum *sum, const uint32_t *rows, const uint32_t *columns,
                         Matrix block);
void exact_sum_move_strip(ExactSum *sum, const uint32_t *columns, Matrix strip);

#endif
