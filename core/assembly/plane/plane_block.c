/* With few waves each shell is a leaf of low rank, whose factors are the amplitudes. With many,
 * their products are summed into one dense leaf. */
#include "assembly/plane/plane_block.h"

#include <stdatomic.h>

#include "assembly/plane/amplitudes.h"
#include "assembly/plane/dense_leaf.h"
#include "base/memory.h"
#include "linalg/hmatrix/selection.h"

/* A leaf is applied to about this many vectors for each of its columns. */
static const double VECTORS_PER_COLUMN = 0.6;

/* The share of a dense leaf's products that the waves' ceilings leave. */
static const double DENSE_SHARE = 0.8;

/* By the products that making and applying each would take. */
static bool is_dense_cheaper(const PlaneJob *job, const Shells *shells) {
    const Reached *widest = shells->items->reached;
    double vectors = VECTORS_PER_COLUMN * (double)widest[1].dof_count, low_rank = 0;
    double dense = vectors * (double)widest[0].dof_count * (double)widest[1].dof_count;
    for (const Shell *shell = shells->items; shell < shells->items + shells->count; shell++) {
        double rows = (double)shell->batch_count * AMPLITUDE_ROWS,
               first = (double)shell->reached[0].dof_count,
               second = (double)shell->reached[1].dof_count;
        low_rank += vectors * rows * (first + second);
        dense += DENSE_SHARE * rows * first * second / (job->is_own ? 2 : 1);
    }
    return dense < low_rank;
}

static LeafBlock *add_leaf(BlockMatrix *matrix, const Shell *shell) {
    const Reached *reached = shell->reached;
    LeafBlock *leaf = &matrix->leaves[matrix->count++];
    *leaf = (LeafBlock){.indices = {reached[0].dofs, reached[1].dofs},
                        .counts = {reached[0].dof_count, reached[1].dof_count}};
    return leaf;
}

bool plane_block_assemble(const PlaneJob *job, PlaneBlock *block) {
    const Shells *shells = &block->shells;
    block->matrix = (BlockMatrix){0};
    if (!shells_make(job, &block->shells))
        return false;
    block->matrix.leaves = array_create(shells->count, sizeof(LeafBlock));
    if (!block->matrix.leaves)
        return false;
    if (is_dense_cheaper(job, shells)) {
        LeafBlock *leaf = add_leaf(&block->matrix, shells->items);
        leaf->entries = matrix_create(leaf->counts[0], leaf->counts[1]);
        return leaf->entries.data && dense_leaf_sum(job, shells, leaf->entries);
    }
    bool ok = true;
    for (const Shell *shell = shells->items; ok && shell < shells->items + shells->count; shell++)
        if (shell->batch_count > 0)
            ok = amplitudes_make_factors(job, shell, 0, shell->batch_count,
                                         add_leaf(&block->matrix, shell)->factors);
    return ok;
}

void plane_block_destroy(PlaneBlock *block) {
    block_matrix_destroy(&block->matrix);
    shells_destroy(&block->shells);
}

typedef struct Differentiating {
    const PlaneJob *job;
    const Shell *shell;
    int side;
    const HMatrix *weights;
    Gradient *gradients; /* for each batch */
    atomic_bool failed;
} Differentiating;

/* The density is the other side's reflected amplitudes times the weights. */
static void differentiate_batch(void *context, size_t batch, int thread) {
    (void)thread;
    Differentiating *all = context;
    const Reached *reached = all->shell->reached;
    const Selection sides[2] = {selection_of(reached[0].dofs, reached[0].dof_count),
                                selection_of(reached[1].dofs, reached[1].dof_count)};
    Matrix amplitudes = matrix_create(AMPLITUDE_ROWS, sides[!all->side].count),
           density = matrix_allocate(AMPLITUDE_ROWS, sides[all->side].count);
    bool ok = amplitudes.data && density.data &&
              amplitudes_find(all->job, all->shell, batch, !all->side, amplitudes);
    if (ok) {
        amplitudes_weigh(all->shell, batch, amplitudes);
        ok = selection_multiply(all->weights, sides, all->side, amplitudes, density);
    }
    if (!ok || !amplitudes_add_gradient(all->job, all->shell, batch, all->side, density,
                                        &all->gradients[batch]))
        all->failed = true;
    matrix_destroy(&amplitudes);
    matrix_destroy(&density);
}

static bool add_shell_gradient(const PlaneJob *job, const Shell *shell, const HMatrix *weights,
                               int side, Gradient *sum) {
    Differentiating all = {.job = job,
                           .shell = shell,
                           .side = side,
                           .weights = weights,
                           .gradients = array_create(shell->batch_count, sizeof(Gradient))};
    bool ok = all.gradients != NULL;
    if (ok)
        team_run(job->team, shell->batch_count, differentiate_batch, &all);
    for (size_t batch = 0; ok && batch < shell->batch_count; batch++)
        gradient_add(sum, 1, all.gradients[batch], (Vec3){0});
    free(all.gradients);
    return ok && !all.failed;
}

bool plane_block_gradient(const PlaneJob *job, const PlaneBlock *block, const HMatrix *weights,
                          int side, Gradient *gradient) {
    bool ok = true;
    *gradient = (Gradient){0};
    for (size_t i = 0; ok && i < block->shells.count; i++)
        ok = add_shell_gradient(job, &block->shells.items[i], weights, side, gradient);
    return ok;
}
