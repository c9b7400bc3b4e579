#include "linalg/factor.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "linalg/hmatrix/sweep.h"

/* Threads take the columns of a solve in batches, whose width does not depend on their number. */
enum { BATCH = 16 };

typedef struct HierarchicalFactor {
    Factor base;
    HMatrix lower; /* of the scaled matrix */
    const double *scales;
} HierarchicalFactor;

typedef struct Solving {
    const HierarchicalFactor *factor;
    Transpose form;
    Matrix block;
} Solving;

static void solve_batch(void *context, size_t batch, int thread) {
    (void)thread;
    const Solving *s = context;
    Matrix part =
        matrix_columns(s->block, batch * BATCH, min_size(BATCH, s->block.columns - batch * BATCH));
    if (s->form == AS_IS)
        matrix_scale_rows(part, s->factor->scales);
    hmatrix_solve(&s->factor->lower, s->form, part);
    if (s->form == TRANSPOSED)
        matrix_scale_rows(part, s->factor->scales);
}

static void solve(const Factor *factor, Transpose form, Matrix block, Team *team) {
    team_run(team, divided_up(block.columns, BATCH), solve_batch,
             &(Solving){(const HierarchicalFactor *)factor, form, block});
}

static void destroy(Factor *factor) {
    hmatrix_destroy(&((HierarchicalFactor *)factor)->lower);
    free(factor);
}

CasimirStatus hierarchical_factor_create(const HMatrix *scaled, const double *scales,
                                         Truncation truncation, Team *team, Factor **factor) {
    static const FactorOperations OPERATIONS = {solve, destroy};
    HierarchicalFactor *made = malloc(sizeof *made);
    *factor = NULL;
    if (!made)
        return CASIMIR_NO_MEMORY;
    *made = (HierarchicalFactor){.base = {&OPERATIONS}, .scales = scales};
    CasimirStatus status = hmatrix_copy(scaled, &made->lower)
                               ? hmatrix_factor(&made->lower, NULL, truncation, team)
                               : CASIMIR_NO_MEMORY;
    if (status)
        destroy(&made->base);
    else
        *factor = &made->base;
    return status;
}

const HMatrix *hierarchical_factor_lower(const Factor *factor) {
    return &((const HierarchicalFactor *)factor)->lower;
}
