/* With few waves each shell is a leaf of low rank, whose factors are the amplitudes. With many,
 * their products are summed into one dense leaf. */
#include "assembly/plane/plane_block.h"

#include <stdatomic.h>

#include "assembly/plane/amplitudes.h"
#include "base/memory.h"
#include "base/numbers.h"

/* A dense leaf takes so many batches at a time, and its threads so many columns. */
enum { BATCHES_AT_ONCE = 8, COLUMNS_AT_ONCE = 192 };

/* A leaf is applied to about this many vectors for each of its columns. */
static const double VECTORS_PER_COLUMN = 0.6;

/* The factors of some batches of a shell. */
typedef struct Filling {
    const PlaneJob *job;
    const Shell *shell;
    size_t first_batch;
    Matrix factors[2];
    Matrix entries; /* of the dense leaf, whose dofs are those of the first shell */
    const Shell *widest;
    atomic_bool failed;
} Filling;

static void fill_batch(void *context, size_t index, int thread) {
    (void)thread;
    Filling *filling = context;
    size_t batch = filling->first_batch + index;
    Matrix parts[2];
    for (int side = 0; side < 2; side++) {
        parts[side] = matrix_rows(filling->factors[side], index * AMPLITUDE_ROWS, AMPLITUDE_ROWS);
        if (side == 1 && filling->job->is_own)
            matrix_copy(parts[0], parts[1]);
        else if (!amplitudes_find(filling->job, filling->shell, batch, side, parts[side]))
            filling->failed = true;
    }
    amplitudes_weigh(filling->shell, batch, parts[0]);
}

static bool fill_factors(Filling *filling, size_t batch_count) {
    for (int side = 0; side < 2; side++)
        filling->factors[side] =
            matrix_create(batch_count * AMPLITUDE_ROWS, filling->shell->reached[side].dof_count);
    if (!filling->factors[0].data || !filling->factors[1].data)
        return false;
    team_run(filling->job->team, batch_count, fill_batch, filling);
    return !filling->failed;
}

/* A body's block with itself is symmetric, and only its lower triangle is summed. */
static void add_columns(void *context, size_t index, int thread) {
    (void)thread;
    Filling *filling = context;
    const Reached *reached = filling->shell->reached, *widest = filling->widest->reached;
    size_t first = index * COLUMNS_AT_ONCE, top = filling->job->is_own ? first : 0;
    Matrix product = matrix_allocate(reached[0].dof_count - top,
                                     min_size(COLUMNS_AT_ONCE, reached[1].dof_count - first));
    if (!product.data) {
        filling->failed = true;
        return;
    }
    matrix_multiply(1, matrix_columns(filling->factors[0], top, product.rows), TRANSPOSED,
                    matrix_columns(filling->factors[1], first, product.columns), AS_IS, 0, product);
    for (size_t j = 0; j < product.columns; j++) {
        double *column =
            matrix_at(filling->entries, 0, widest[1].slots[reached[1].dofs[first + j]]);
        for (size_t i = 0; i < product.rows; i++)
            column[widest[0].slots[reached[0].dofs[top + i]]] += *matrix_at(product, i, j);
    }
    matrix_destroy(&product);
}

static bool make_dense(const PlaneJob *job, const Shells *shells, LeafBlock *leaf) {
    Filling filling = {.job = job, .widest = shells->items};
    filling.entries = leaf->entries = matrix_create(leaf->counts[0], leaf->counts[1]);
    bool ok = leaf->entries.data != NULL;
    for (filling.shell = shells->items; ok && filling.shell < shells->items + shells->count;
         filling.shell++)
        for (filling.first_batch = 0; ok && filling.first_batch < filling.shell->batch_count;
             filling.first_batch += BATCHES_AT_ONCE) {
            ok = fill_factors(&filling, min_size(BATCHES_AT_ONCE,
                                                 filling.shell->batch_count - filling.first_batch));
            if (ok)
                team_run(job->team,
                         (filling.factors[1].columns + COLUMNS_AT_ONCE - 1) / COLUMNS_AT_ONCE,
                         add_columns, &filling);
            ok = ok && !filling.failed;
            matrix_destroy(&filling.factors[0]);
            matrix_destroy(&filling.factors[1]);
        }
    for (size_t j = 0; ok && job->is_own && j < leaf->counts[1]; j++)
        for (size_t i = j + 1; i < leaf->counts[0]; i++)
            *matrix_at(leaf->entries, j, i) = *matrix_at(leaf->entries, i, j);
    return ok;
}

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
        dense += rows * first * second / (job->is_own ? 2 : 1);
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
    if (is_dense_cheaper(job, shells))
        return make_dense(job, shells, add_leaf(&block->matrix, shells->items));
    bool ok = true;
    for (const Shell *shell = shells->items; ok && shell < shells->items + shells->count; shell++) {
        if (shell->batch_count == 0)
            continue;
        Filling filling = {.job = job, .shell = shell};
        ok = fill_factors(&filling, shell->batch_count);
        LeafBlock *leaf = add_leaf(&block->matrix, shell);
        leaf->factors[0] = filling.factors[0];
        leaf->factors[1] = filling.factors[1];
    }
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
    Matrix vectors[2];   /* in the rows that the shell reaches */
    Gradient *gradients; /* for each batch */
    atomic_bool failed;
} Differentiating;

/* The density is the other side's weighted amplitudes, times its vectors, times this side's
 * transposed. */
static void differentiate_batch(void *context, size_t batch, int thread) {
    (void)thread;
    Differentiating *all = context;
    Matrix own = all->vectors[all->side], other = all->vectors[!all->side];
    Matrix amplitudes = matrix_create(AMPLITUDE_ROWS, other.rows),
           reflected = matrix_allocate(AMPLITUDE_ROWS, other.columns),
           density = matrix_allocate(AMPLITUDE_ROWS, own.rows);
    bool ok = amplitudes.data && reflected.data && density.data &&
              amplitudes_find(all->job, all->shell, batch, !all->side, amplitudes);
    if (ok) {
        matrix_multiply(1, amplitudes, AS_IS, other, AS_IS, 0, reflected);
        amplitudes_weigh(all->shell, batch, reflected);
        matrix_multiply(1, reflected, AS_IS, own, TRANSPOSED, 0, density);
    }
    if (!ok || !amplitudes_add_gradient(all->job, all->shell, batch, all->side, density,
                                        &all->gradients[batch]))
        all->failed = true;
    matrix_destroy(&amplitudes);
    matrix_destroy(&reflected);
    matrix_destroy(&density);
}

static bool add_shell_gradient(const PlaneJob *job, const Shell *shell, const Matrix vectors[2],
                               int side, Gradient *sum) {
    Differentiating all = {.job = job,
                           .shell = shell,
                           .side = side,
                           .gradients = array_create(shell->batch_count, sizeof(Gradient))};
    bool ok = all.gradients != NULL;
    for (int s = 0; s < 2; s++) {
        all.vectors[s] = matrix_allocate(shell->reached[s].dof_count, vectors[s].columns);
        ok = ok && all.vectors[s].data;
        if (ok)
            matrix_gather_rows(vectors[s], shell->reached[s].dofs, all.vectors[s]);
    }
    if (ok)
        team_run(job->team, shell->batch_count, differentiate_batch, &all);
    for (size_t batch = 0; ok && batch < shell->batch_count; batch++)
        gradient_add(sum, 1, all.gradients[batch], (Vec3){0});
    matrix_destroy(&all.vectors[0]);
    matrix_destroy(&all.vectors[1]);
    free(all.gradients);
    return ok && !all.failed;
}

bool plane_block_gradient(const PlaneJob *job, const PlaneBlock *block, const Matrix vectors[2],
                          int side, Gradient *gradient) {
    bool ok = true;
    *gradient = (Gradient){0};
    for (size_t i = 0; ok && i < block->shells.count; i++)
        ok = add_shell_gradient(job, &block->shells.items[i], vectors, side, gradient);
    return ok;
}
