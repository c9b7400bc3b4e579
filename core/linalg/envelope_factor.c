/* Cholesky's factor of a sparse matrix fills only its envelope: each row from its first entry on
 * (Jennings, 1966). Rows are ordered by the last leaf that has them, so that the few which many
 * leaves share are long, and do not lengthen the others. */
#include "linalg/factor.h"

#include <cblas.h>
#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"

typedef struct EnvelopeFactor {
    Factor base;
    size_t size;
    size_t *places; /* of each of the matrix's rows in the factor */
    size_t *firsts; /* each row's first column */
    size_t *ends;   /* of each row in `entries` */
    double *entries, *scratch;
} EnvelopeFactor;

/* Indexed by column. */
static double *row_of(const EnvelopeFactor *f, size_t row) {
    return f->entries + f->ends[row] - (row + 1);
}

static double dot_from(size_t first, size_t end, const double *a, const double *b) {
    return cblas_ddot((int)(end - first), a + first, 1, b + first, 1);
}

static void solve(const Factor *factor, Transpose form, Matrix block, Team *team) {
    (void)team;
    const EnvelopeFactor *f = (const EnvelopeFactor *)factor;
    double *y = f->scratch;
    for (size_t j = 0; j < block.columns; j++) {
        double *x = matrix_at(block, 0, j);
        for (size_t i = 0; i < f->size; i++)
            y[form == AS_IS ? f->places[i] : i] = x[i];
        for (size_t i = 0; form == AS_IS && i < f->size; i++)
            y[i] = (y[i] - dot_from(f->firsts[i], i, row_of(f, i), y)) / row_of(f, i)[i];
        for (size_t i = f->size; form == TRANSPOSED && i-- > 0;) {
            y[i] /= row_of(f, i)[i];
            cblas_daxpy((int)(i - f->firsts[i]), -y[i], row_of(f, i) + f->firsts[i], 1,
                        y + f->firsts[i], 1);
        }
        for (size_t i = 0; i < f->size; i++)
            x[i] = y[form == AS_IS ? i : f->places[i]];
    }
}

static void destroy(Factor *factor) {
    EnvelopeFactor *f = (EnvelopeFactor *)factor;
    free(f->places);
    free(f->entries);
    free(f->scratch);
    free(f);
}

/* Returns the number of entries. */
static size_t find_envelope(const BlockMatrix *matrix, EnvelopeFactor *f) {
    size_t next = f->size, count = 0;
    for (size_t i = 0; i < f->size; i++) {
        f->places[i] = SIZE_MAX;
        f->firsts[i] = i;
    }
    for (const LeafBlock *leaf = matrix->leaves + matrix->count; leaf-- != matrix->leaves;)
        for (size_t i = 0; i < leaf->counts[0]; i++)
            if (f->places[leaf->indices[0][i]] == SIZE_MAX)
                f->places[leaf->indices[0][i]] = --next;
    for (size_t i = 0; i < f->size; i++)
        f->places[i] = f->places[i] == SIZE_MAX ? --next : f->places[i];
    for (const LeafBlock *leaf = matrix->leaves; leaf < matrix->leaves + matrix->count; leaf++) {
        size_t least = SIZE_MAX;
        for (size_t i = 0; i < leaf->counts[0]; i++)
            least = min_size(least, f->places[leaf->indices[0][i]]);
        for (size_t i = 0; i < leaf->counts[0]; i++) {
            size_t *first = &f->firsts[f->places[leaf->indices[0][i]]];
            *first = min_size(*first, least);
        }
    }
    for (size_t i = 0; i < f->size; i++)
        f->ends[i] = count += i + 1 - f->firsts[i];
    return count;
}

static bool factor_entries(const BlockMatrix *matrix, EnvelopeFactor *f) {
    for (const LeafBlock *leaf = matrix->leaves; leaf < matrix->leaves + matrix->count; leaf++)
        for (size_t i = 0; i < leaf->counts[0]; i++)
            for (size_t j = 0; j < leaf->counts[0]; j++) {
                size_t row = f->places[leaf->indices[0][i]],
                       column = f->places[leaf->indices[0][j]];
                if (column <= row)
                    row_of(f, row)[column] += *matrix_at(leaf->entries, i, j);
            }
    for (size_t i = 0; i < f->size; i++) {
        double *row = row_of(f, i);
        for (size_t j = f->firsts[i]; j < i; j++)
            row[j] =
                (row[j] - dot_from(max_size(f->firsts[i], f->firsts[j]), j, row, row_of(f, j))) /
                row_of(f, j)[j];
        row[i] = row[i] == 0 ? 1 : sqrt(row[i] - dot_from(f->firsts[i], i, row, row));
        if (!(row[i] > 0))
            return false;
    }
    return true;
}

CasimirStatus envelope_factor_create(const BlockMatrix *matrix, size_t size, Factor **factor) {
    static const FactorOperations OPERATIONS = {solve, destroy};
    EnvelopeFactor *f = malloc(sizeof *f);
    *factor = NULL;
    if (!f)
        return CASIMIR_NO_MEMORY;
    *f = (EnvelopeFactor){.base = {&OPERATIONS},
                          .size = size,
                          .places = array_create(3 * size, sizeof(size_t)),
                          .scratch = array_create(size, sizeof(double))};
    if (f->places) {
        f->firsts = f->places + size;
        f->ends = f->firsts + size;
        f->entries = array_create(find_envelope(matrix, f), sizeof(double));
    }
    CasimirStatus status = !f->entries || !f->scratch  ? CASIMIR_NO_MEMORY
                           : factor_entries(matrix, f) ? CASIMIR_OK
                                                       : CASIMIR_NUMERICAL;
    if (status)
        destroy(&f->base);
    else
        *factor = &f->base;
    return status;
}
