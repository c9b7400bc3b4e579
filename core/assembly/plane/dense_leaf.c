/* A wave joins two dofs only if the sum of their heights is below its ceiling. So the sum is taken
 * with the dofs in the order of their heights, where each pass fills a corner of the matrix. */
#include "assembly/plane/dense_leaf.h"

#include <string.h>

#include "assembly/plane/amplitudes.h"
#include "base/memory.h"
#include "base/numbers.h"

/* A pass takes so many batches, and its threads so many columns at a time. */
enum { BATCHES_AT_ONCE = 4, COLUMNS_AT_ONCE = 192 };

/* The side of the squares in which a triangle is mirrored. */
enum { MIRRORED_AT_ONCE = 32 };

typedef struct RankedDof {
    double height; /* of its lowest element */
    uint32_t dof;
} RankedDof;

/* One side's dofs, the lowest first. */
typedef struct Ranking {
    RankedDof *dofs;
    size_t count;
    uint32_t *ranks; /* of each of the space's dofs */
} Ranking;

typedef struct Summing {
    const PlaneJob *job;
    Ranking rankings[2];
    Matrix entries;
    /* Of the pass. */
    double ceiling;
    Matrix factors[2];
} Summing;

static int compare_heights(const void *left, const void *right) {
    const RankedDof *a = left, *b = right;
    if (a->height != b->height)
        return a->height < b->height ? -1 : 1;
    return (a->dof > b->dof) - (a->dof < b->dof);
}

static bool rank_dofs(const Side *side, size_t count, Ranking *ranking) {
    const Numbering *numbering = &side->space->numbering;
    *ranking = (Ranking){array_create(numbering->dof_count, sizeof(RankedDof)), count,
                         array_create(numbering->dof_count, sizeof(uint32_t))};
    if (!ranking->dofs || !ranking->ranks)
        return false;
    for (uint32_t dof = 0; dof < numbering->dof_count; dof++)
        ranking->dofs[dof] = (RankedDof){INFINITY, dof};
    for (size_t e = 0; e < side->space->element_count; e++)
        for (size_t i = numbering_start(numbering, e); i < numbering_start(numbering, e + 1); i++) {
            double *height = &ranking->dofs[numbering->dofs[i]].height;
            *height = min(*height, max(element_height(&side->layout.elements[e]), 0));
        }
    qsort(ranking->dofs, numbering->dof_count, sizeof(RankedDof), compare_heights);
    for (uint32_t rank = 0; rank < numbering->dof_count; rank++)
        ranking->ranks[ranking->dofs[rank].dof] = rank;
    return true;
}

static size_t count_below(const Ranking *ranking, double ceiling) {
    size_t count = ranking->count;
    while (count > 0 && ranking->dofs[count - 1].height >= ceiling)
        count--;
    return count;
}

/* A body's block with itself is symmetric, and only its lower triangle is summed. */
static void add_panel(void *context, size_t index, int thread) {
    (void)thread;
    const Summing *summing = context;
    size_t first = index * COLUMNS_AT_ONCE, top = summing->job->is_own ? first : 0;
    size_t end = count_below(&summing->rankings[0],
                             summing->ceiling - summing->rankings[1].dofs[first].height);
    if (end <= top)
        return;
    Matrix target = matrix_block(summing->entries, top, first, end - top,
                                 min_size(COLUMNS_AT_ONCE, summing->factors[1].columns - first));
    matrix_multiply(1, matrix_columns(summing->factors[0], top, target.rows), TRANSPOSED,
                    matrix_columns(summing->factors[1], first, target.columns), AS_IS, 1, target);
}

static bool add_pass(Summing *summing, Shell shell, size_t first_batch) {
    summing->ceiling = shell_ceiling(&shell, first_batch);
    for (int side = 0; side < 2; side++)
        shell.reached[side] = (Reached){count_below(&summing->rankings[side], summing->ceiling),
                                        NULL, summing->rankings[side].ranks};
    if (shell.reached[0].dof_count == 0 || shell.reached[1].dof_count == 0)
        return true;
    bool ok = amplitudes_make_factors(summing->job, &shell, first_batch,
                                      min_size(BATCHES_AT_ONCE, shell.batch_count - first_batch),
                                      summing->factors);
    if (ok)
        team_run(summing->job->team,
                 (summing->factors[1].columns + COLUMNS_AT_ONCE - 1) / COLUMNS_AT_ONCE, add_panel,
                 summing);
    matrix_destroy(&summing->factors[0]);
    matrix_destroy(&summing->factors[1]);
    return ok;
}

static void mirror_lower(Matrix square) {
    for (size_t first = 0; first < square.columns; first += MIRRORED_AT_ONCE)
        for (size_t i = first + 1; i < square.rows; i++)
            for (size_t j = first; j < min_size(first + MIRRORED_AT_ONCE, i); j++)
                *matrix_at(square, j, i) = *matrix_at(square, i, j);
}

/* Each column's place is filled from the one that it names, until that cycle closes. The second
 * ranking is used up. */
static bool restore_order(Summing *summing, const Reached reached[2]) {
    Matrix entries = summing->entries;
    double *held = malloc((entries.rows + 1) * sizeof *held);
    uint32_t *sources = summing->rankings[1].ranks;
    for (size_t start = 0; held && start < entries.columns; start++) {
        if (sources[reached[1].dofs[start]] == UINT32_MAX)
            continue;
        memcpy(held, matrix_at(entries, 0, start), entries.rows * sizeof *held);
        size_t to = start;
        do {
            size_t from = sources[reached[1].dofs[to]];
            const double *source = from == start ? held : matrix_at(entries, 0, from);
            for (size_t i = 0; i < entries.rows; i++)
                *matrix_at(entries, i, to) = source[summing->rankings[0].ranks[reached[0].dofs[i]]];
            sources[reached[1].dofs[to]] = UINT32_MAX;
            to = from;
        } while (to != start);
    }
    bool ok = held != NULL;
    free(held);
    return ok;
}

bool dense_leaf_sum(const PlaneJob *job, const Shells *shells, Matrix entries) {
    const Reached *widest = shells->items->reached;
    Summing summing = {.job = job, .entries = entries};
    bool ok = true;
    for (int side = 0; side < 2 && ok; side++)
        ok = rank_dofs(&job->sides[side].side, widest[side].dof_count, &summing.rankings[side]);
    for (const Shell *shell = shells->items; shell < shells->items + shells->count; shell++)
        for (size_t batch = 0; ok && batch < shell->batch_count; batch += BATCHES_AT_ONCE)
            ok = add_pass(&summing, *shell, batch);
    if (ok && job->is_own)
        mirror_lower(entries);
    ok = ok && restore_order(&summing, widest);
    for (int side = 0; side < 2; side++) {
        free(summing.rankings[side].dofs);
        free(summing.rankings[side].ranks);
    }
    return ok;
}
