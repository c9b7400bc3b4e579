/* With X L^T = B, the block of X for the clusters s and t is
 *
 *     X(s, t) = (B(s, t) - the sum over r before t of X(s, r) L(t, r)^T) inv(L(t, t)^T).
 *
 * For X L = B the sum runs over the r after t. The factor L S L^T = B obeys the first, with X = L
 * S. So one recursion over the clusters t serves all three. The blocks of one column do not depend
 * on each other, and threads take them side by side. */
#include "linalg/hmatrix/sweep.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "linalg/hmatrix/update.h"

typedef struct Sweep {
    Transpose form; /* of L */
    bool is_factoring;
    double *excesses;
    Truncation truncation;
    Team *team;
    _Atomic CasimirStatus status;
} Sweep;

/* The blocks under way in the column of one cluster. */
typedef struct Column {
    Sweep *sweep;
    const HMatrix *pivot; /* L(t, t) */
    size_t first;         /* of its dofs */
    Update *updates;
    size_t count;
} Column;

static double sign_of(const HMatrix *square, size_t i) {
    return i < square->positives[0] ? 1 : -1;
}

static bool factor_leaf(HMatrix *leaf, double *excesses) {
    Matrix square = leaf->entries;
    size_t positives = leaf->positives[0];
    for (size_t i = 0; excesses && i < square.rows; i++) {
        excesses[i] = sign_of(leaf, i) * *matrix_at(square, i, i);
        *matrix_at(square, i, i) += sign_of(leaf, i);
    }
    if (!matrix_eliminate(square, 0, positives, 1) ||
        !matrix_eliminate(square, positives, square.rows - positives, -1))
        return false;
    for (size_t j = 0; excesses && j < square.rows; j++)
        for (size_t i = j + 1; i < square.rows; i++)
            excesses[i] -= sign_of(leaf, i) * sign_of(leaf, j) * *matrix_at(square, i, j) *
                           *matrix_at(square, i, j);
    matrix_invert_lower(square);
    return true;
}

/* A block on the diagonal holds the trace, which must keep its relative accuracy however small. */
static void settle(void *context, size_t index, int thread) {
    (void)thread;
    const Column *column = context;
    Sweep *sweep = column->sweep;
    Update *update = &column->updates[index];
    bool is_pivot = update->block == column->pivot,
         factors = is_pivot && update->block->kind == H_DENSE;
    Truncation truncation = {sweep->truncation.relative,
                             is_pivot ? 0 : sweep->truncation.least_norm};
    if (!update_settle(update, truncation) || (factors && !hmatrix_fill(update->block)))
        sweep->status = CASIMIR_NO_MEMORY;
    else if (factors &&
             !factor_leaf(update->block, sweep->excesses ? sweep->excesses + column->first : NULL))
        sweep->status = CASIMIR_NUMERICAL;
}

static void divide(void *context, size_t index, int thread) {
    (void)thread;
    const Column *column = context;
    const Sweep *sweep = column->sweep;
    HMatrix *block = column->updates[index].block;
    if (block == column->pivot || block->kind == H_SPLIT || hmatrix_is_zero(block))
        return;
    size_t positives = sweep->is_factoring ? block->positives[1] : block->sizes[1],
           negatives = block->sizes[1] - positives;
    if (block->kind == H_DENSE) {
        matrix_apply_lower_to_rows(column->pivot->entries, sweep->form, block->entries);
        matrix_scale(matrix_columns(block->entries, positives, negatives), -1);
    } else {
        hmatrix_solve(column->pivot, sweep->form == AS_IS ? TRANSPOSED : AS_IS, block->factors[1]);
        matrix_scale(matrix_rows(block->factors[1], positives, negatives), -1);
    }
}

/* Lists the children in one column of a split block. They lose what the columns before them, in the
 * order of the sweep, have taken. */
static bool list_children(const Column *parent, const Update *update, size_t j, Column *column) {
    const HMatrix *block = update->block;
    bool is_forward = parent->sweep->form == TRANSPOSED, ok = true;
    for (size_t i = 0; ok && i < block->counts[0]; i++) {
        if (hmatrix_child(block, i, j)->kind == H_ABSENT)
            continue;
        Update *child = &column->updates[column->count++];
        ok = update_inherit(update, i, j, child);
        for (size_t r = is_forward ? 0 : j + 1; ok && r < (is_forward ? j : block->counts[1]); r++)
            ok = update_add(child, (BlockProduct){hmatrix_child(block, i, r),
                                                  is_forward ? hmatrix_child(parent->pivot, j, r)
                                                             : hmatrix_child(parent->pivot, r, j)});
    }
    return ok;
}

static void sweep_column(const Column *column);

static void sweep_child(const Column *parent, size_t j, size_t most) {
    const HMatrix *pivot = hmatrix_child(parent->pivot, j, j);
    Column column = {parent->sweep, pivot,
                     parent->first + (pivot == parent->pivot ? 0 : pivot->firsts[1]),
                     array_create(most, sizeof(Update)), 0};
    bool ok = column.updates != NULL;
    for (size_t u = 0; ok && u < parent->count; u++)
        if (parent->updates[u].block->kind == H_SPLIT)
            ok = list_children(parent, &parent->updates[u], j, &column);
    if (ok)
        sweep_column(&column);
    else
        parent->sweep->status = CASIMIR_NO_MEMORY;
    for (size_t u = 0; u < column.count; u++)
        update_destroy(&column.updates[u]);
    free(column.updates);
}

static void sweep_column(const Column *column) {
    Sweep *sweep = column->sweep;
    size_t rows = 0, count = column->pivot->counts[1];
    team_run(sweep->team, column->count, settle, (void *)column);
    for (const Update *update = column->updates; update < column->updates + column->count; update++)
        rows += update->block->kind == H_SPLIT ? update->block->counts[0] : 0;
    for (size_t step = 0; rows > 0 && step < count && !sweep->status; step++)
        sweep_child(column, sweep->form == TRANSPOSED ? step : count - 1 - step, rows);
    if (!sweep->status)
        team_run(sweep->team, column->count, divide, (void *)column);
}

static CasimirStatus run(Sweep *sweep, HMatrix *matrix, const HMatrix *lower) {
    Update whole = {.block = matrix, .right_form = sweep->form, .is_signed = sweep->is_factoring};
    sweep_column(&(Column){sweep, lower, 0, &whole, 1});
    return sweep->status;
}

CasimirStatus hmatrix_factor(HMatrix *square, double *excesses, Truncation truncation, Team *team) {
    return run(&(Sweep){TRANSPOSED, true, excesses, truncation, team, CASIMIR_OK}, square, square);
}

bool hmatrix_divide(HMatrix *matrix, const HMatrix *lower, Transpose form, Truncation truncation,
                    Team *team) {
    return run(&(Sweep){form, false, NULL, truncation, team, CASIMIR_OK}, matrix, lower) ==
           CASIMIR_OK;
}
