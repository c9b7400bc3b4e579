#include "assembly/cross_block.h"

#include <stdatomic.h>

#include "assembly/cluster_distance.h"
#include "assembly/cross_plan.h"
#include "assembly/taylor.h"
#include "assembly/tile.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "space/cluster.h"

/* A batch of a stream ends once it is expected to hold so many numbers. */
static const double BATCH_ENTRIES = 3e7;

void cross_job_prepare(CrossJob *job, const Integrator *within) {
    const Form *form = within->form;
    if (job->symmetry == SYMMETRY_SAME_SURFACE) {
        job->magnifications[0] = job->magnifications[1] = 1;
        job->integrators[0] = job->integrators[1] = *within;
        return;
    }
    clusters_distance(job->sides, (const size_t[]){0, 0}, &job->least_distance);
    for (int side = 0; side < 2; side++) {
        job->magnifications[side] = form_magnification(
            form, side, job->sides[side].layout.balls->radius, job->least_distance);
        job->integrators[side] =
            side == 1 && job->magnifications[1] == job->magnifications[0]
                ? job->integrators[0]
                : integrator_between_bodies(*within, job->magnifications[side]);
    }
}

typedef struct Filling {
    const CrossJob *job;
    CrossBlock *block;
    Workspaces workspaces;
    atomic_bool failed;
} Filling;

/* slots has the place of each dof in the leaf block. On the diagonal of a symmetric matrix the
 * tiles make half, to which the transpose is added. */
static void add_tiles(const CrossJob *job, size_t first, size_t second, uint32_t *const slots[2],
                      Workspace *work, Matrix entries) {
    const Cluster *a = &job->sides[0].space->clusters[first],
                  *b = &job->sides[1].space->clusters[second];
    if (a->children || b->children) {
        size_t halves[3][2],
            count = pair_halve(job, (const size_t[]){first, second}, !a->children, halves);
        for (size_t part = 0; part < count; part++)
            add_tiles(job, halves[part][0], halves[part][1], slots, work, entries);
        return;
    }
    TileJob tile_job = {.integrator = cross_job_integrator(job),
                        .sides = job->sides,
                        .leaves = {first, second},
                        .same_surface = job->symmetry == SYMMETRY_SAME_SURFACE};
    Matrix tile = tile_assemble(&tile_job, work);
    if (job->symmetry == SYMMETRY_IMAGE && first == second)
        matrix_scale(tile, 0.5);
    for (size_t j = 0; j < tile.columns; j++) {
        double *column = matrix_at(entries, 0, slots[1][b->dofs[j]]);
        for (size_t i = 0; i < tile.rows; i++)
            column[slots[0][a->dofs[i]]] += *matrix_at(tile, i, j);
    }
}

static bool make_entries(const CrossJob *job, const ClusterPair *pair, Workspace *work,
                         LeafBlock *leaf) {
    uint32_t *slots[2];
    for (int side = 0; side < 2; side++)
        slots[side] = cluster_slots(pair_cluster(job, pair, side));
    leaf->entries = matrix_create(leaf->counts[0], leaf->counts[1]);
    bool ok = slots[0] && slots[1] && leaf->entries.data;
    if (ok)
        add_tiles(job, pair->clusters[0], pair->clusters[1], slots, work, leaf->entries);
    free(slots[0]);
    free(slots[1]);
    return ok;
}

/* Adds an element's part of a factor, whose components are target.step rows apart. */
static void add_to_factor(const CrossJob *job, const ClusterPair *pair, int side,
                          const Samples *samples, double *room, Target target) {
    const Integrator *integrator = &job->integrators[side];
    const Points *pivots = &pair->aca.points[!side];
    if (pair->compression == COMPRESSION_TAYLOR) {
        samples_test(integrator, side, samples,
                     taylor_tabulate(job, pair, side, &samples->points, room), 0, target);
    } else if (side == 0) {
        samples_radiate(integrator, samples,
                        kernels_tabulate(integrator, &samples->points, pivots, room), target);
    } else {
        integrator->backend->tabulate(&integrator->form->green, &samples->points, pivots, room,
                                      target.step);
        samples_test(integrator, side, samples,
                     (Matrix){room, pivots->count, samples->points.count, target.step}, 0, target);
    }
}

/* Removes the padding between the stacked components. */
static void close_up(Matrix *factor, size_t rank) {
    size_t components = factor->rows / padded(rank);
    for (size_t j = 0; j < factor->columns; j++)
        for (size_t c = 1; c < components; c++)
            memmove(matrix_at(*factor, c * rank, j), matrix_at(*factor, c * padded(rank), j),
                    rank * sizeof(double));
    factor->rows = components * rank;
}

bool cross_block_test_side(const CrossJob *job, const ClusterPair *pair, int side, Workspace *work,
                           Matrix *factor) {
    const Integrator *integrator = &job->integrators[side];
    const Numbering *numbering = &job->sides[side].space->numbering;
    const Cluster *cluster = pair_cluster(job, pair, side);
    bool is_taylor = pair->compression == COMPRESSION_TAYLOR;
    size_t rank = is_taylor ? monomial_count(pair->taylor_orders[side]) : pair->aca.points->count;
    size_t components = (size_t)integrator->form->sides[is_taylor ? side : 1].component_count;
    *factor = matrix_create(components * padded(rank), cluster->dof_count);
    Matrix room = matrix_allocate(padded(rank), (size_t)KERNEL_COUNT * MAX_RULE_POINTS);
    uint32_t *slots = cluster_slots(cluster),
             *columns = array_create(numbering->most_incidences, sizeof *columns);
    bool ok = factor->data && room.data && slots && columns;
    for (size_t e = cluster->begin; ok && e < cluster->end; e++) {
        work->samples.next = work->samples.begin;
        const Samples *samples = samples_take(integrator, side, &job->sides[side], e,
                                              pair_rule(job, pair, side, e), NULL, &work->samples);
        for (size_t i = 0; i < samples->incidence_count; i++)
            columns[i] = slots[numbering->dofs[samples->first_incidence + i]];
        add_to_factor(job, pair, side, samples, room.data,
                      (Target){*factor, padded(rank), columns});
    }
    if (ok)
        close_up(factor, rank);
    for (size_t c = 0; ok && !is_taylor && c < components; c++)
        matrix_solve_lower(pair->aca.factors[!side], AS_IS, matrix_rows(*factor, c * rank, rank));
    matrix_destroy(&room);
    free(slots);
    free(columns);
    return ok;
}

static bool make_factor(const CrossJob *job, const ClusterPair *pair, int side, Workspace *work,
                        Matrix *factor) {
    return cross_block_test_side(job, pair, side, work, factor) &&
           (pair->compression != COMPRESSION_TAYLOR || side == 1 ||
            taylor_translate(job, pair, 0, factor));
}

/* There are two indices for each leaf, since a lone leaf of low rank can keep two threads busy. */
static void fill_half(void *context, size_t index, int thread) {
    Filling *filling = context;
    const ClusterPair *pair = &filling->block->pairs.items[index / 2];
    LeafBlock *leaf = &filling->block->matrix.leaves[index / 2];
    int side = (int)(index % 2);
    if (filling->failed || (!pair->compression && (side == 1 || filling->job->omits_entries)))
        return;
    Workspace *work = workspaces_get(&filling->workspaces, thread);
    if (!work ||
        !(pair->compression ? make_factor(filling->job, pair, side, work, &leaf->factors[side])
                            : make_entries(filling->job, pair, work, leaf)))
        filling->failed = true;
}

static bool assemble_pairs(const CrossJob *job, const ClusterPair *planned, size_t count,
                           CrossBlock *block) {
    if (!cross_plan_confirm(job, planned, count, &block->pairs))
        return false;
    BlockMatrix *matrix = &block->matrix;
    matrix->leaves = array_create(block->pairs.count, sizeof(LeafBlock));
    if (!matrix->leaves)
        return false;
    for (; matrix->count < block->pairs.count; matrix->count++) {
        const ClusterPair *pair = &block->pairs.items[matrix->count];
        LeafBlock *leaf = &matrix->leaves[matrix->count];
        for (int side = 0; side < 2; side++) {
            leaf->indices[side] = pair_cluster(job, pair, side)->dofs;
            leaf->counts[side] = pair_cluster(job, pair, side)->dof_count;
        }
        leaf->adds_transpose =
            job->symmetry && (pair->clusters[0] != pair->clusters[1] || !pair->compression);
    }
    Filling filling = {job, block, {.integrator = job->integrators, .sides = job->sides}, false};
    /* Made ahead of the leaves, they are the same warm memory for every pose. */
    for (int t = 0; t < team_size(job->team); t++)
        workspaces_get(&filling.workspaces, t);
    team_run(job->team, 2 * matrix->count, fill_half, &filling);
    workspaces_release(&filling.workspaces);
    return !filling.failed;
}

bool cross_block_assemble(const CrossJob *job, CrossBlock *block) {
    ClusterPairs planned = {0};
    *block = (CrossBlock){0};
    bool ok = cross_plan(job, &planned) && assemble_pairs(job, planned.items, planned.count, block);
    cluster_pairs_destroy(&planned);
    return ok;
}

bool cross_block_stream(const CrossJob *job, bool (*use)(void *context, const CrossBlock *batch),
                        void *context) {
    ClusterPairs planned = {0};
    bool ok = cross_plan(job, &planned);
    for (size_t first = 0, end = 0; ok && first < planned.count; first = end) {
        for (double entries = 0; end < planned.count && entries < BATCH_ENTRIES; end++)
            entries += pair_expected_entries(job, &planned.items[end]);
        CrossBlock batch = {0};
        ok =
            assemble_pairs(job, planned.items + first, end - first, &batch) && use(context, &batch);
        cross_block_destroy(&batch);
    }
    cluster_pairs_destroy(&planned);
    return ok;
}

typedef struct Adding {
    const CrossJob *job;
    const LeafSink *sink;
} Adding;

/* A leaf of low rank on the diagonal is symmetric only to its accuracy, and is averaged with its
 * transpose. One triangle alone would not be of low rank, nor cancel as the leaf does. */
static bool add_batch(void *context, const CrossBlock *batch) {
    const Adding *adding = context;
    for (size_t i = 0; adding->job->symmetry && i < batch->matrix.count; i++) {
        LeafBlock *leaf = &batch->matrix.leaves[i];
        if (!leaf->adds_transpose)
            matrix_scale(leaf->factors[0], 0.5);
        leaf->adds_transpose = true;
    }
    return hmatrix_add_leaves(adding->sink, &batch->matrix);
}

bool cross_block_add_to(const CrossJob *job, const LeafSink *sink) {
    return cross_block_stream(job, add_batch, &(Adding){job, sink});
}

void cross_block_destroy(CrossBlock *block) {
    block_matrix_destroy(&block->matrix);
    cluster_pairs_destroy(&block->pairs);
}
