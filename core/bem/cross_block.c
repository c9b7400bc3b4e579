#include "bem/cross_block.h"

#include <cblas.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "bem/cluster.h"
#include "bem/tile.h"

enum {
    GREATEST_RANK = 150,  /* beyond it, halving a cluster is cheaper than one elimination */
    MERGED_UNKNOWNS = 400 /* whole pieces are joined up to this size, for BLAS's sake */
};

/* Compression errors vary in sign from point to point, like those of quadrature. */
static const double COMPRESSION_DIGITS = 1.5;

typedef struct Worker {
    TileWork tile;
    uint32_t *slots[2];
} Worker;

typedef struct Crossing {
    const CrossJob *job;
    double least_distance; /* an upper bound on that between the surfaces */
    CrossBlock planned, *parts;
    Worker *workers;
    atomic_bool failed;
} Crossing;

static const Cluster *cluster_of(const CrossJob *job, const Piece *piece, int side) {
    return &job->sides[side].space->clusters[piece->clusters[side]];
}

static const Ball *ball_of(const CrossJob *job, const Piece *piece, int side) {
    return &job->sides[side].layout.balls[piece->clusters[side]];
}

/* A piece that the Green's function has decayed over needs fewer digits of its own. */
static double digits_for(const Crossing *crossing, const Piece *piece) {
    const Integrator *integrator = crossing->job->integrator;
    double beyond = larger(piece->distance - crossing->least_distance, 0);
    return integrator->digits + COMPRESSION_DIGITS + (crossing->job->for_loads ? 1.5 : 0) -
           green_decay(&integrator->green) * beyond;
}

/* Multipoles of order n fall by about 1.5 (1 + distance / radius)^2 each. */
static double expected_rank(const Crossing *crossing, const Piece *piece) {
    const CrossJob *job = crossing->job;
    double radius = smaller(ball_of(job, piece, 0)->radius, ball_of(job, piece, 1)->radius);
    double spread = 1 + piece->distance / radius, wave = job->integrator->green.k * radius;
    double order = larger(digits_for(crossing, piece), 3) / log(1.5 * spread * spread) + 1 +
                   wave / (2 * spread);
    return (job->integrator->green.dimension == 2 ? 2 * order : 0.7 * order * order) *
               (job->for_loads ? 1.15 : 1) +
           4;
}

/* Costs are in evaluations of the Green's function. */
static bool worth_compressing(const Crossing *crossing, const Piece *piece) {
    const CrossJob *job = crossing->job;
    double rank = expected_rank(crossing, piece), points[2], elements[2];
    for (int side = 0; side < 2; side++) {
        const Cluster *cluster = cluster_of(job, piece, side);
        elements[side] = (double)(cluster->end - cluster->begin);
        points[side] =
            elements[side] * (double)piece_rule(job, piece, side, cluster->begin)->places.count;
    }
    double compressed =
        rank * (points[0] + points[1]) + (5 * rank + 40) * (0.3 * rank * rank + 8 * rank + 150);
    return rank <= GREATEST_RANK &&
           compressed < points[0] * points[1] + 20 * elements[0] * elements[1];
}

const ElementRule *piece_rule(const CrossJob *job, const Piece *piece, int side, size_t element) {
    const Element *own = &job->sides[side].layout.elements[element];
    double distance = larger(piece->distance, ball_gap(&own->ball, ball_of(job, piece, !side)));
    int degree = order_needed(job->integrator, extent_of(own), distance);
    return order_rule(job->integrator, job->integrator->rules->kind.corners, degree);
}

/* Whether product rules reach across the piece for all of its elements. */
static bool rules_reach(const CrossJob *job, const Piece *piece) {
    for (int side = 0; side < 2; side++) {
        const Cluster *cluster = cluster_of(job, piece, side);
        Extent extent = {0};
        for (size_t e = cluster->begin; e < cluster->end; e++)
            if (!side_leaves_out(&job->sides[side], e))
                extent.radius =
                    larger(extent.radius, job->sides[side].layout.elements[e].ball.radius);
        if (order_needed(job->integrator, extent, piece->distance) > MAX_RULE_DEGREE)
            return false;
    }
    return true;
}

static bool append(CrossBlock *list, Piece piece) {
    if (!array_reserve(&list->pieces, &list->capacity, list->count + 1, sizeof piece))
        return false;
    list->pieces[list->count++] = piece;
    return true;
}

/* Lists the pieces that cover a pair of clusters. Returns whether they are one whole piece. */
static bool plan(Crossing *crossing, const size_t clusters[2], bool may_compress,
                 CrossBlock *list) {
    const CrossJob *job = crossing->job;
    Piece piece = {.clusters = {clusters[0], clusters[1]}};
    double at_most;
    piece.distance = clusters_distance(job->sides, clusters, &at_most);
    if (digits_for(crossing, &piece) < -3)
        return false;
    const Cluster *a = cluster_of(job, &piece, 0), *b = cluster_of(job, &piece, 1);
    piece.low_rank =
        may_compress && worth_compressing(crossing, &piece) && rules_reach(job, &piece);
    if (!piece.low_rank && (a->children || b->children)) {
        int side = !a->children || (b->children && ball_of(job, &piece, 1)->radius >
                                                       ball_of(job, &piece, 0)->radius);
        size_t before = list->count, halves[2] = {clusters[0], clusters[1]};
        bool whole = a->unknown_count <= MERGED_UNKNOWNS && b->unknown_count <= MERGED_UNKNOWNS;
        for (size_t half = 0; half < 2; half++) {
            halves[side] = (side ? b : a)->children + half;
            whole &= plan(crossing, halves, true, list);
        }
        if (!whole)
            return false;
        list->count = before;
    }
    if (!append(list, piece))
        crossing->failed = true;
    return !piece.low_rank;
}

void cluster_slots(const Cluster *cluster, uint32_t *slots) {
    for (size_t i = 0; i < cluster->unknown_count; i++)
        slots[cluster->unknowns[i]] = (uint32_t)i;
}

static void add_tiles(const CrossJob *job, size_t first, size_t second, Worker *worker,
                      Matrix entries) {
    const Cluster *a = &job->sides[0].space->clusters[first],
                  *b = &job->sides[1].space->clusters[second];
    if (a->children || b->children) {
        for (size_t half = 0; half < 2; half++)
            add_tiles(job, a->children ? a->children + half : first,
                      a->children ? second : b->children + half, worker, entries);
        return;
    }
    TileJob tile_job = {
        .integrator = job->integrator, .sides = job->sides, .leaves = {first, second}};
    Matrix tile = tile_assemble(&tile_job, &worker->tile);
    for (size_t j = 0; j < tile.columns; j++) {
        double *column = matrix_at(entries, 0, worker->slots[1][b->unknowns[j]]);
        for (size_t i = 0; i < tile.rows; i++)
            column[worker->slots[0][a->unknowns[i]]] += *matrix_at(tile, i, j);
    }
}

/* Tests one side's basis against the Green's function of the other side's chosen points. */
static bool make_factor(const CrossJob *job, Piece *piece, int side, Worker *worker) {
    const Integrator *integrator = job->integrator;
    const Side *own = &job->sides[side];
    const Cluster *cluster = cluster_of(job, piece, side);
    const Points *chosen = &piece->skeleton.points[!side];
    size_t functions = (size_t)own->space->kind.functions, stride = padded(chosen->count);
    Matrix factor = matrix_create(stride, cluster->unknown_count);
    Matrix values = matrix_create(stride, MAX_RULE_POINTS);
    bool ok = factor.data && values.data;
    factor.rows = chosen->count;
    piece->factors[side] = factor;
    for (size_t e = cluster->begin; ok && e < cluster->end; e++) {
        if (side_leaves_out(own, e))
            continue;
        const ElementRule *rule = piece_rule(job, piece, side, e);
        Points points =
            element_points(integrator, &own->layout.elements[e], rule, worker->tile.pair.points);
        double *rows[MAX_FUNCTIONS];
        for (size_t f = 0; f < functions; f++)
            rows[f] =
                matrix_at(factor, 0, worker->slots[side][own->space->unknowns[e * functions + f]]);
        integrator->kernel->tabulate(&integrator->green, &points, chosen, values.data, stride);
        integrator->kernel->combine(&(Combination){rule->values, MAX_FUNCTIONS, 1, values.data,
                                                   points.count, stride, chosen->count, rows,
                                                   functions});
    }
    if (ok && factor.rows > 0)
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit,
                    (int)factor.rows, (int)factor.columns, 1, piece->skeleton.factors[!side].data,
                    (int)factor.rows, factor.data, (int)stride);
    matrix_destroy(&values);
    return ok;
}

static bool fill(const CrossJob *job, Piece *piece, Worker *worker) {
    const Cluster *a = cluster_of(job, piece, 0), *b = cluster_of(job, piece, 1);
    cluster_slots(a, worker->slots[0]);
    cluster_slots(b, worker->slots[1]);
    if (piece->low_rank)
        return make_factor(job, piece, 0, worker) && make_factor(job, piece, 1, worker);
    piece->entries = matrix_create(a->unknown_count, b->unknown_count);
    if (piece->entries.data)
        add_tiles(job, piece->clusters[0], piece->clusters[1], worker, piece->entries);
    return piece->entries.data != NULL;
}

/* Computes a planned piece; one whose rank turns out too high is planned again in halves. */
static void build(Crossing *crossing, Piece piece, Worker *worker, CrossBlock *built) {
    const CrossJob *job = crossing->job;
    SkeletonJob skeleton_job = {job->integrator,
                                job->sides,
                                {piece.clusters[0], piece.clusters[1]},
                                0,
                                exp(-larger(digits_for(crossing, &piece), 3)),
                                0};
    if (piece.low_rank) {
        skeleton_job.expected_rank = (size_t)expected_rank(crossing, &piece);
        if (job->for_loads)
            skeleton_job.thickness =
                0.1 * smaller(smaller(piece.distance, 5 / job->integrator->green.k),
                              2 * ball_of(job, &piece, 0)->radius);
    }
    if (piece.low_rank && !skeleton_find(&skeleton_job, &piece.skeleton)) {
        CrossBlock halves = {0};
        plan(crossing, piece.clusters, false, &halves);
        for (size_t i = 0; i < halves.count && !crossing->failed; i++)
            build(crossing, halves.pieces[i], worker, built);
        free(halves.pieces);
    } else if (!append(built, piece)) {
        skeleton_destroy(&piece.skeleton);
        crossing->failed = true;
    } else if (!fill(job, &built->pieces[built->count - 1], worker)) {
        crossing->failed = true;
    }
}

static void build_planned(void *context, size_t index, int thread) {
    Crossing *crossing = context;
    if (!crossing->failed)
        build(crossing, crossing->planned.pieces[index], &crossing->workers[thread],
              &crossing->parts[index]);
}

/* Moves the pieces in the order of the plan, which keeps sums the same on every run. */
static bool collect(Crossing *crossing, CrossBlock *block) {
    bool ok = !crossing->failed;
    for (size_t i = 0; i < crossing->planned.count; i++) {
        CrossBlock *part = &crossing->parts[i];
        ok = ok && array_reserve(&block->pieces, &block->capacity, block->count + part->count,
                                 sizeof(Piece));
        while (ok && part->count > 0)
            block->pieces[block->count++] = part->pieces[--part->count];
        cross_block_destroy(part);
    }
    return ok;
}

bool cross_block_assemble(const CrossJob *job, CrossBlock *block) {
    *block = (CrossBlock){.spaces = {job->sides[0].space, job->sides[1].space}};
    Crossing crossing = {.job = job};
    const size_t roots[2] = {0, 0};
    clusters_distance(job->sides, roots, &crossing.least_distance);
    plan(&crossing, roots, true, &crossing.planned);
    size_t threads = fewer((size_t)job->threads, crossing.planned.count);
    size_t rows = block->spaces[0]->unknown_count, both = rows + block->spaces[1]->unknown_count;
    uint32_t *slots = array_create(threads * both, sizeof *slots);
    crossing.parts = array_create(crossing.planned.count, sizeof(CrossBlock));
    crossing.workers = malloc((threads + 1) * sizeof(Worker));
    bool ok = slots && crossing.parts && crossing.workers;
    if (ok) {
        for (size_t t = 0; t < threads; t++) {
            crossing.workers[t].slots[0] = slots + t * both;
            crossing.workers[t].slots[1] = slots + t * both + rows;
        }
        parallel_for((int)threads, crossing.planned.count, build_planned, &crossing);
        ok = collect(&crossing, block);
    }
    free(slots);
    free(crossing.parts);
    free(crossing.workers);
    free(crossing.planned.pieces);
    return ok;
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
