#include "assembly/exact_sum.h"

#include "assembly/backend/backend.h"
#include "base/numbers.h"

enum { COLUMNS_PER_LOCK = 16 };

/* So many of a strip's columns stay in the cache while they are read by rows. */
enum { MOVED_COLUMNS = 128 };

/* The processor does not foresee scattered entries, so they are fetched this far ahead. */
enum { COLUMNS_AHEAD = 4 };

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

bool strip_create(size_t most_rows, size_t columns, Strip *strip) {
    *strip =
        (Strip){matrix_create(padded(most_rows), columns), array_create(columns, sizeof(bool))};
    return strip->terms.data && strip->is_used;
}

void strip_destroy(Strip *strip) {
    matrix_destroy(&strip->terms);
    free(strip->is_used);
    strip->is_used = NULL;
}

/* In runs of a fixed length, which compilers vectorise. */
static void add_padded(const double *restrict from, size_t count, double *restrict to) {
    for (size_t at = 0; at < count; at += WIDEST_VECTOR)
        for (size_t i = 0; i < WIDEST_VECTOR; i++)
            to[at + i] += from[at + i];
}

void strip_add(Strip *strip, const uint32_t *columns, Matrix block) {
    for (size_t j = 0; j < block.columns; j++) {
        strip->is_used[columns[j]] = true;
        add_padded(matrix_at(block, 0, j), block.rows, matrix_at(strip->terms, 0, columns[j]));
    }
}

/* For the entries of one column, from a row of the strip. */
static void add_run(double *restrict entries, const double *restrict terms, size_t step,
                    const double *restrict scales, double own_scale, size_t count) {
    size_t at = 0;
    for (; at + WIDEST_VECTOR <= count; at += WIDEST_VECTOR)
        for (size_t i = at; i < at + WIDEST_VECTOR; i++)
            entries[i] += rounded(terms[i * step], scales[i], own_scale);
    for (; at < count; at++)
        entries[at] += rounded(terms[at * step], scales[at], own_scale);
}

/* Terms on and above the diagonal go in transposed, and those on and below it as they are. */
static void move_columns(ExactSum *sum, const uint32_t *rows, Matrix terms, size_t begin,
                         size_t end) {
    pthread_mutex_t *held = NULL;
    for (size_t i = 0; i < terms.rows && rows[i] < end; i++) {
        size_t first = max_size(begin, rows[i]);
        add_run(claim(sum, rows[i], &held) + first, matrix_at(terms, i, first), terms.stride,
                sum->scales + first, sum->scales[rows[i]], end - first);
    }
    for (size_t j = begin, above = 0; j < end && j <= rows[terms.rows - 1]; j++) {
        while (rows[above] < j)
            above++;
        const double *ahead = half_matrix_column(sum->matrix, min_size(j + COLUMNS_AHEAD, end - 1));
        for (size_t i = above; i < terms.rows; i += 2)
            __builtin_prefetch(ahead + rows[i], 1);
        add_scattered(sum, j, rows + above, terms.rows - above, matrix_at(terms, above, j), 1,
                      &held);
    }
    release(held);
}

void exact_sum_move_strip(ExactSum *sum, const uint32_t *rows, size_t count, Strip *strip) {
    const Matrix terms = matrix_rows(strip->terms, 0, count);
    for (size_t begin = 0, end; begin < terms.columns; begin = end + (end == begin)) {
        for (end = begin; end < terms.columns && end - begin < MOVED_COLUMNS && strip->is_used[end];
             end++)
            strip->is_used[end] = false;
        if (end == begin)
            continue;
        move_columns(sum, rows, terms, begin, end);
        matrix_clear(matrix_block(terms, 0, begin, padded(count), end - begin));
    }
}
