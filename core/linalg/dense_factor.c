#include "linalg/factor.h"

#include "base/memory.h"

typedef struct DenseFactor {
    Factor base;
    HalfMatrix lower;
} DenseFactor;

static void solve(const Factor *factor, Transpose form, Matrix block, Team *team) {
    half_matrix_solve(&((const DenseFactor *)factor)->lower, form, block, team);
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
    *made = (DenseFactor){{&OPERATIONS}, *matrix};
    *matrix = (HalfMatrix){0};
    *factor = &made->base;
    return CASIMIR_OK;
}

const HalfMatrix *dense_factor_lower(const Factor *factor) {
    return &((const DenseFactor *)factor)->lower;
}
