#include "linalg/factor.h"

#include <cblas.h>

#include "base/memory.h"

/* Of a block's columns; any further ones are solved in full. */
enum { MOST_MOVED = 1024 };

typedef struct DenseFactor {
    Factor base;
    HalfMatrix lower;
    size_t positive_rows;
} DenseFactor;

static bool is_zero_from(Matrix block, size_t row, size_t column) {
    while (row < block.rows && *matrix_at(block, row, column) == 0)
        row++;
    return row == block.rows;
}

static void swap_columns(Matrix block, size_t a, size_t b) {
    if (a != b)
        cblas_dswap((int)block.rows, matrix_at(block, 0, a), 1, matrix_at(block, 0, b), 1);
}

/* Half of a Krylov basis lies where S = 1, and needs only a quarter of L^T. Those columns are moved
 * to the front meanwhile. */
static void solve(const Factor *factor, Transpose form, Matrix block, Team *team) {
    const DenseFactor *f = (const DenseFactor *)factor;
    bool has_both_signs = f->positive_rows > 0 && f->positive_rows < block.rows;
    size_t count = 0, origins[MOST_MOVED];
    for (size_t j = 0; form == TRANSPOSED && has_both_signs && j < block.columns; j++)
        if (count < MOST_MOVED && is_zero_from(block, f->positive_rows, j)) {
            swap_columns(block, count, j);
            origins[count++] = j;
        }
    half_matrix_solve_leading(&f->lower, f->positive_rows, matrix_columns(block, 0, count), team);
    half_matrix_solve(&f->lower, form, matrix_columns(block, count, block.columns - count), team);
    while (count-- > 0)
        swap_columns(block, count, origins[count]);
}

static void destroy(Factor *factor) {
    half_matrix_destroy(&((DenseFactor *)factor)->lower);
    free(factor);
}

CasimirStatus dense_factor_create(HalfMatrix *matrix, size_t positive_rows, Team *team,
                                  Factor **factor) {
    static const FactorOperations OPERATIONS = {solve, destroy};
    DenseFactor *made = malloc(sizeof *made);
    double *signs = array_create(matrix->size, sizeof *signs);
    for (size_t i = 0; signs && i < matrix->size; i++)
        signs[i] = i < positive_rows ? 1 : -1;
    CasimirStatus status = !made || !signs                                 ? CASIMIR_NO_MEMORY
                           : half_matrix_factor(matrix, signs, team, NULL) ? CASIMIR_OK
                                                                           : CASIMIR_NUMERICAL;
    free(signs);
    *factor = NULL;
    if (status) {
        half_matrix_destroy(matrix);
        free(made);
        return status;
    }
    *made = (DenseFactor){{&OPERATIONS}, *matrix, positive_rows};
    *matrix = (HalfMatrix){0};
    *factor = &made->base;
    return CASIMIR_OK;
}

const HalfMatrix *dense_factor_lower(const Factor *factor) {
    return &((const DenseFactor *)factor)->lower;
}
