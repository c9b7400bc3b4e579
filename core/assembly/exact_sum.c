#include "assembly/exact_sum.h"

enum { COLUMNS_PER_LOCK = 16, RUN = 8 };

void exact_sum_begin(ExactSum *sum, HalfMatrix *matrix, const double *scales) {
    sum->matrix = matrix;
    sum->scales = scales;
    for (int i = 0; i < LOCK_COUNT; i++)
        sum->locks[i].mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

static void release(pthread_mutex_t *held) {
    if (held)
        pthread_mutex_unlock(held);
}

/* Trades the lock that is held, if any, for the column's. */
static double *claim(ExactSum *sum, size_t column, pthread_mutex_t **held) {
    pthread_mutex_t *wanted = &sum->locks[column / COLUMNS_PER_LOCK % LOCK_COUNT].mutex;
    if (*held != wanted) {
        release(*held);
        pthread_mutex_lock(*held = wanted);
    }
    return half_matrix_column(sum->matrix, column);
}

static double rounded(double term, double row_scale, double column_scale) {
    double rounder = 1.5 * column_scale * row_scale;
    return (term + rounder) - rounder;
}

/* Adds the terms, `step` apart, that fall on or below the diagonal of a column. */
static void add_scattered(ExactSum *sum, size_t column, const uint32_t *rows, size_t count,
                          const double *terms, size_t step, pthread_mutex_t **held) {
    double *entries = claim(sum, column, held);
    for (size_t i = 0; i < count; i++)
        if (rows[i] >= column)
            entries[rows[i]] += rounded(terms[i * step], sum->scales[rows[i]], sum->scales[column]);
}

void exact_sum_add_block(ExactSum *sum, const uint32_t *rows, const uint32_t *columns,
                         Matrix block) {
    pthread_mutex_t *held = NULL;
    for (size_t j = 0; j < block.columns; j++)
        add_scattered(sum, columns[j], rows, block.rows, matrix_at(block, 0, j), 1, &held);
    for (size_t i = 0; i < block.rows; i++)
        add_scattered(sum, rows[i], columns, block.columns, matrix_at(block, i, 0), block.stride,
                      &held);
    release(held);
}

/* In runs of a fixed length, which compilers vectorise. */
static void add_run(double *restrict entries, const double *restrict terms,
                    const double *restrict scales, size_t count) {
    size_t at = 0;
    for (double own = scales[0]; at + RUN <= count; at += RUN)
        for (size_t i = 0; i < RUN; i++)
            entries[at + i] += rounded(terms[at + i], scales[at + i], own);
    for (; at < count; at++)
        entries[at] += rounded(terms[at], scales[at], scales[0]);
}

static bool row_is_zero(Matrix strip, size_t row) {
    for (size_t j = 0; j < strip.columns; j++)
        if (*matrix_at(strip, row, j) != 0)
            return false;
    return true;
}

void exact_sum_move_strip(ExactSum *sum, const uint32_t *columns, Matrix strip) {
    pthread_mutex_t *held = NULL;
    size_t last = columns[strip.columns - 1];
    for (size_t j = 0; j < strip.columns; j++) {
        size_t own = columns[j];
        add_run(claim(sum, own, &held) + own, matrix_at(strip, own, j), sum->scales + own,
                strip.rows - own);
    }
    for (size_t row = 0; row <= last; row++)
        if (!row_is_zero(strip, row))
            add_scattered(sum, row, columns, strip.columns, matrix_at(strip, row, 0), strip.stride,
                          &held);
    release(held);
    matrix_clear(strip);
}
