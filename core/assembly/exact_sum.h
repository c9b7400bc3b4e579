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

/* Adds a block and its transpose. */
void exact_sum_add_block(ExactSum *sum, const uint32_t *rows, const uint32_t *columns,
                         Matrix block);

/* Some rows of the matrix, in which one thread gathers many blocks. The matrix's own cache lines
 * would travel between the threads for every one. */
typedef struct Strip {
    Matrix terms;  /* with all columns; zero between uses */
    bool *is_used; /* for each of those */
} Strip;

/* False if memory ran out; destroy it either way. */
bool strip_create(size_t most_rows, size_t columns, Strip *strip);
void strip_destroy(Strip *strip);

/* The block has the strip's first rows, and padded columns. */
void strip_add(Strip *strip, const uint32_t *columns, Matrix block);

/* Adds the strip, whose rows ascend, and its transpose. It is left zeroed. */
void exact_sum_move_strip(ExactSum *sum, const uint32_t *rows, size_t count, Strip *strip);

#endif
