/* After the header each body has its counts, its scales, its densities and its rows of the probes.
 * The last two are divided by the scales, which keeps them in the range of a float in any unit.
 *
 * Rounding each entry x_i by a share u of itself moves the unit vector L^T x by about
 * u |x / scales|, in a random direction. Xi has four such vectors in each of its leading terms. */
#include "logdet/saved_bases.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

/* Of the accuracy, that rounding may take. */
static const double ROUNDING_SHARE = 0.1;

typedef struct Header {
    uint64_t entry_size;
    double error;
} Header;

typedef struct Counts {
    uint64_t rows, columns, positive_columns;
} Counts;

static size_t body_bytes(Counts counts, size_t entry_size) {
    return sizeof counts + counts.rows * (sizeof(double) + (counts.columns + PROBES) * entry_size);
}

static Counts counts_of(const Bases *bases, size_t body) {
    Matrix densities = bases->densities[body];
    return (Counts){densities.rows, densities.columns, bases->positive_counts[body]};
}

/* Relative to Xi. Where a body has both signs, Xi is what is left of far larger terms, and there is
 * no such bound. */
static double single_precision_error(const Bases *bases, const OwnBlock *const *own) {
    double greatest = 0;
    for (size_t b = 0; b < bases->body_count; b++) {
        if (own_block_has_both_signs(own[b]))
            return INFINITY;
        Matrix densities = bases->densities[b];
        for (size_t j = 0; j < densities.columns; j++) {
            double squares = 0;
            for (size_t i = 0; i < densities.rows; i++) {
                double scaled = *matrix_at(densities, i, j) / own[b]->scales[i];
                squares += scaled * scaled;
            }
            greatest = max(greatest, squares);
        }
    }
    return 4 * (FLT_EPSILON / 2) * sqrt(greatest);
}

static char *put(char *next, const void *data, size_t size) {
    memcpy(next, data, size);
    return next + size;
}

static char *put_scaled(char *next, Matrix matrix, const double *scales, size_t entry_size) {
    for (size_t j = 0; j < matrix.columns; j++)
        for (size_t i = 0; i < matrix.rows; i++) {
            double scaled = *matrix_at(matrix, i, j) / scales[i];
            next = entry_size == sizeof(float) ? put(next, &(float){(float)scaled}, sizeof(float))
                                               : put(next, &scaled, sizeof scaled);
        }
    return next;
}

bool bases_save(const Bases *bases, const OwnBlock *const *own, double accuracy,
                CasimirBytes *saved) {
    double rounding = single_precision_error(bases, own);
    Header header = rounding <= ROUNDING_SHARE * accuracy
                        ? (Header){sizeof(float), bases->error + rounding}
                        : (Header){sizeof(double), bases->error};
    size_t size = saved->size + sizeof header;
    for (size_t b = 0; b < bases->body_count; b++)
        size += body_bytes(counts_of(bases, b), header.entry_size);
    char *whole = realloc(saved->data, size);
    if (!whole)
        return false;
    char *next = put(whole + saved->size, &header, sizeof header);
    *saved = (CasimirBytes){whole, size};
    for (size_t b = 0, first = 0; b < bases->body_count; first += own[b++]->size) {
        Counts counts = counts_of(bases, b);
        const double *scales = own[b]->scales;
        next = put(put(next, &counts, sizeof counts), scales, counts.rows * sizeof *scales);
        next = put_scaled(next, bases->densities[b], scales, header.entry_size);
        next = put_scaled(next, matrix_rows(bases->outside, first, counts.rows), scales,
                          header.entry_size);
    }
    return true;
}

/* The bytes need not be aligned. */
static double entry_at(const char *entries, size_t index, size_t entry_size) {
    float single;
    double full;
    if (entry_size == sizeof single) {
        memcpy(&single, entries + index * sizeof single, sizeof single);
        return single;
    }
    memcpy(&full, entries + index * sizeof full, sizeof full);
    return full;
}

static const char *take_scaled(const char *next, const char *scales, size_t entry_size,
                               Matrix matrix) {
    for (size_t j = 0; j < matrix.columns; j++, next += matrix.rows * entry_size)
        for (size_t i = 0; i < matrix.rows; i++)
            *matrix_at(matrix, i, j) =
                entry_at(next, i, entry_size) * entry_at(scales, i, sizeof(double));
    return next;
}

/* Moves `rest` on past one body. `outside` has its rows of the probes. */
static bool load_body(CasimirBytes *rest, size_t entry_size, Matrix outside, Matrix *densities,
                      size_t *positive_count) {
    Counts counts;
    if (rest->size < sizeof counts)
        return false;
    memcpy(&counts, rest->data, sizeof counts);
    size_t size = body_bytes(counts, entry_size);
    if (counts.rows != outside.rows || counts.columns > counts.rows ||
        counts.positive_columns > counts.columns || rest->size < size)
        return false;
    *densities = matrix_create(counts.rows, counts.columns);
    if (!densities->data)
        return false;
    const char *scales = (const char *)rest->data + sizeof counts;
    const char *probes =
        take_scaled(scales + counts.rows * sizeof(double), scales, entry_size, *densities);
    take_scaled(probes, scales, entry_size, outside);
    *positive_count = counts.positive_columns;
    *rest = (CasimirBytes){(char *)rest->data + size, rest->size - size};
    return true;
}

bool bases_load(CasimirBytes saved, const OwnBlock *const *own, size_t body_count, Bases *bases) {
    Header header;
    if (!bases_create(body_count, bases) || saved.size < sizeof header)
        return false;
    memcpy(&header, saved.data, sizeof header);
    CasimirBytes rest = {(char *)saved.data + sizeof header, saved.size - sizeof header};
    size_t rows = 0;
    for (size_t b = 0; b < body_count; b++)
        rows += own[b]->size;
    bases->error = header.error;
    bases->outside = matrix_create(rows, PROBES);
    bool ok = bases->outside.data &&
              (header.entry_size == sizeof(float) || header.entry_size == sizeof(double));
    for (size_t b = 0, first = 0; ok && b < body_count; first += own[b++]->size)
        ok = load_body(&rest, header.entry_size, matrix_rows(bases->outside, first, own[b]->size),
                       &bases->densities[b], &bases->positive_counts[b]);
    return ok && rest.size == 0;
}
