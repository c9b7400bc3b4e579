#include "bem/cross_block.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "bem/cluster.h"
#include "bem/cross_plan.h"
#include "bem/tile.h"

/* One thread's. */
typedef struct Scratch {
    TileWork tile;
    uint32_t *slots[2]; /* in `room` */
    uint32_t room[];
} Scratch;

typedef struct Filling {
    const CrossJob *job;
    CrossBlock *block;
    Scratch *scratch[MAX_TEAM_SIZE]; /* NULL for a thread that has yet to join */
    atomic_bool failed;
} Filling;

static void add_tiles(const CrossJob *job, size_t first, size_t second, Scratch *scratch,
                      Matrix entries) {
    const Cluster *a = &job->sides[0].space->clusters[first],
                  *b = &job->sides[1].space->clusters[second];
    if (a->children || b->children) {
        for (size_t half = 0; half < 2; half++)
            add_tiles(job, a->children ? a->children + half : first,
                      a->children ? second : b->children + half, scratch, entries);
        return;
    }
    TileJob tile_job = {
        .integrator = job->integrator, .sides = job->sides, .leaves = {first, second}};
    Matrix tile = tile_assemble(&tile_job, &scratch->tile);
    for (size_t j = 0; j < tile.columns; j++) {
        double *column = matrix_at(entries, 0, scratch->slots[1][b->unknowns[j]]);
        for (size_t i = 0; i < tile.rows; i++)
            column[scratch->slots[0][a->unknowns[i]]] += *matrix_at(tile, i, j);
    }
}

/* Tests one side's basis against the Green's function of the other side's chosen points. */
static bool make_factor(const CrossJob *job, Piece *piece, int side, Scratch *scratch) {
    const Integrator *integrator = job->integrator;
    const Side *own = &job->sides[side];
    const Cluster *cluster = piece_cluster(job, piece, side);
    const Points *chosen = &piece->skeleton.points[!side];
    size_t functions = (size_t)own->space->kind.functions, stride = padded(chosen->count);
    Matrix factor = matrix_create(stride, cluster->unknown_count);
    Matrix values = matrix_create(stride, MAX_RULE_POINTS);
    bool ok = factor.data && values.data;
    factor.rows = chosen->count;
    piece->factors[side] = factor;
    cluster_slots(cluster, scratch->slots[side]);
    for (size_t e = cluster->begin; ok && e < cluster->end; e++) {
        if (side_leaves_out(own, e))
            continue;
        const ElementRule *rule = piece_rule(job, piece, side, e);
        Points points =
            element_points(integrator, &own->layout.elements[e], rule, scratch->tile.pair.points);
        double *rows[MAX_FUNCTIONS];
        for (size_t f = 0; f < functions; f++)
            rows[f] =
                matrix_at(factor, 0, scratch->slots[side][own->space->unknowns[e * functions + f]]);
        integrator->kernel->tabulate(&integrator->green, &points, chosen, values.data, stride);
        integrator->kernel->combine(&(Combination){rule->values, MAX_FUNCTIONS, 1, values.data,
                                                   points.count, stride, chosen->count, rows,
                                                   functions});
    }
    if (ok)
        matrix_solve_lower(piece->skeleton.factors[!side], AS_IS, factor);
    matrix_destroy(&values);
    return ok;
}

static bool make_entries(const CrossJob *job, Piece *piece, Scratch *scratch) {
    const Cluster *a = piece_cluster(job, piece, 0), *b = piece_cluster(job, piece, 1);
    cluster_slots(a, scratch->slots[0]);
    cluster_slots(b, scratch->slots[1]);
    piece->entries = matrix_create(a->unknown_count, b->unknown_count);
    if (piece->entries.data)
        add_tiles(job, piece->clusters[0], piece->clusters[1], scratch, piece->entries);
    return piece->entries.data != NULL;
}

static Scratch *scratch_create(const CrossBlock *block) {
    size_t rows = block->spaces[0]->unknown_count, both = rows + block->spaces[1]->unknown_count;
    size_t lines = (sizeof(Scratch) + both * sizeof(uint32_t)) / CACHE_LINE + 1;
    Scratch *scratch = aligned_alloc(CACHE_LINE, lines * CACHE_LINE);
    if (scratch) {
        scratch->slots[0] = scratch->room;
        scratch->slots[1] = scratch->room + rows;
    }
    return scratch;
}

/* There are two indices for each piece, since a lone piece of low rank can keep two threads busy.
 */
static void fill_half(void *context, size_t index, int thread) {
    Filling *filling = context;
    Piece *piece = &filling->block->pieces[index / 2];
    int side = (int)(index % 2);
    if (filling->failed || (!piece->low_rank && side == 1))
        return;
    if (!filling->scratch[thread])
        filling->scratch[thread] = scratch_create(filling->block);
    Scratch *scratch = filling->scratch[thread];
    if (!scratch || !(piece->low_rank ? make_factor(filling->job, piece, side, scratch)
                                      : make_entries(filling->job, piece, scratch)))
        filling->failed = true;
}

bool cross_block_assemble(const CrossJob *job, CrossBlock *block) {
    *block = (CrossBlock){.spaces = {job->sides[0].space, job->sides[1].space}};
    if (!cross_plan(job, block))
        return false;
    Filling filling = {.job = job, .block = block};
    /* Made ahead of the pieces, it is the same warm memory for every pose. */
    for (int t = 0; t < team_size(job->team); t++)
        filling.scratch[t] = scratch_create(block);
    team_run(job->team, 2 * block->count, fill_half, &filling);
    for (int t = 0; t < team_size(job->team); t++)
        free(filling.scratch[t]);
    return !filling.failed;
}

void cross_block_destroy(CrossBlock *block) {
    for (size_t i = 0; i < block->count; i++) {
        Piece *piece = &block->pieces[i];
        matrix_destroy(&piece->entries);
        matrix_destroy(&piece->factors[0]);
        matrix_destroy(&piece->factors[1]);
        skeleton_destroy(&piece->skeleton);
    }
    free(block->pieces);
    *block = (CrossBlock){0};
}
