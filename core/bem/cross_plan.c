#include "bem/cross_plan.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "bem/cluster.h"

/* Beyond these ranks, halving a cluster is cheaper than one elimination. */
enum { GREATEST_RANK = 150, GREATEST_RANK_FOR_LOADS = 400 };

/* Whole pieces are joined up to this size, for BLAS's sake. */
enum { MERGED_UNKNOWNS = 400 };

/* Loads go through all pairs of a whole piece again, but add little to one of low rank. */
static const double WHOLE_LOAD_COST = 2.4;

/* Compression errors vary in sign from point to point, like those of quadrature. */
static const double COMPRESSION_DIGITS = 1.5;

typedef struct Planning {
    const CrossJob *job;
    double least_distance; /* an upper bound on that between the surfaces */
    CrossBlock planned, *parts;
    atomic_bool failed;
} Planning;

static const Ball *ball_of(const CrossJob *job, const Piece *piece, int side) {
    return &job->sides[side].layout.balls[piece->clusters[side]];
}

/* Loads are derivatives, which are smaller than the Green's function by its distance, and torques
 * smaller again by the lever. A compression error varies within a cluster's size, and is not. */
static double digits_for_loads(const CrossJob *job, const Piece *piece) {
    double digits = 1.5;
    for (int side = 0; side < 2; side++)
        digits += log(max(piece->distance / ball_of(job, piece, side)->radius, 1));
    return digits;
}

/* A piece that the Green's function has decayed over needs fewer digits of its own. */
static double digits_for(const Planning *planning, const Piece *piece) {
    const Integrator *integrator = planning->job->integrator;
    double beyond = max(piece->distance - planning->least_distance, 0);
    return integrator->digits + COMPRESSION_DIGITS +
           (planning->job->for_loads ? digits_for_loads(planning->job, piece) : 0) -
           green_decay(&integrator->green) * beyond;
}

/* Multipoles of order n fall by about 1.5 (1 + distance / radius)^2 each. */
static double expected_rank(const Planning *planning, const Piece *piece) {
    const CrossJob *job = planning->job;
    double radius = min(ball_of(job, piece, 0)->radius, ball_of(job, piece, 1)->radius);
    double spread = 1 + piece->distance / radius, wave = job->integrator->green.k * radius;
    double order =
        max(digits_for(planning, piece), 3) / log(1.5 * spread * spread) + 1 + wave / (2 * spread);
    return (job->integrator->green.dimension == 2 ? 2 * order : 0.7 * order * order) *
               (job->for_loads ? 1.15 : 1) +
           4;
}

/* Costs are in evaluations of the Green's function. */
static bool worth_compressing(const Planning *planning, const Piece *piece) {
    const CrossJob *job = planning->job;
    double rank = expected_rank(planning, piece), points[2], elements[2];
    for (int side = 0; side < 2; side++) {
        const Cluster *cluster = piece_cluster(job, piece, side);
        elements[side] = (double)(cluster->end - cluster->begin);
        points[side] =
            elements[side] * (double)piece_rule(job, piece, side, cluster->begin)->places.count;
    }
    double compressed =
        rank * (points[0] + points[1]) + (5 * rank + 40) * (0.3 * rank * rank + 8 * rank + 150);
    double whole = points[0] * points[1] + 20 * elements[0] * elements[1];
    return job->for_loads ? rank <= GREATEST_RANK_FOR_LOADS && compressed < WHOLE_LOAD_COST * whole
                          : rank <= GREATEST_RANK && compressed < whole;
}

const ElementRule *piece_rule(const CrossJob *job, const Piece *piece, int side, size_t element) {
    const Element *own = &job->sides[side].layout.elements[element];
    double distance = max(piece->distance, ball_gap(&own->ball, ball_of(job, piece, !side)));
    int degree = order_needed(job->integrator, extent_of(own), distance);
    return order_rule(job->integrator, job->integrator->rules->kind.corners, degree);
}

/* Whether product rules reach across the piece for all of its elements. */
static bool rules_reach(const CrossJob *job, const Piece *piece) {
    for (int side = 0; side < 2; side++) {
        const Cluster *cluster = piece_cluster(job, piece, side);
        Extent extent = {0};
        for (size_t e = cluster->begin; e < cluster->end; e++)
            if (!side_leaves_out(&job->sides[side], e))
                extent.radius = max(extent.radius, job->sides[side].layout.elements[e].ball.radius);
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
static bool plan(Planning *planning, const size_t clusters[2], bool may_compress,
                 CrossBlock *list) {
    const CrossJob *job = planning->job;
    Piece piece = {.clusters = {clusters[0], clusters[1]}};
    double at_most;
    piece.distance = clusters_distance(job->sides, clusters, &at_most);
    if (digits_for(planning, &piece) < -3)
        return false;
    const Cluster *a = piece_cluster(job, &piece, 0), *b = piece_cluster(job, &piece, 1);
    piece.low_rank =
        may_compress && worth_compressing(planning, &piece) && rules_reach(job, &piece);
    if (!piece.low_rank && (a->children || b->children)) {
        int side = !a->children || (b->children && ball_of(job, &piece, 1)->radius >
                                                       ball_of(job, &piece, 0)->radius);
        size_t before = list->count, halves[2] = {clusters[0], clusters[1]};
        bool whole = a->unknown_count <= MERGED_UNKNOWNS && b->unknown_count <= MERGED_UNKNOWNS;
        for (size_t half = 0; half < 2; half++) {
            halves[side] = (side ? b : a)->children + half;
            whole &= plan(planning, halves, true, list);
        }
        if (!whole)
            return false;
        list->count = before;
    }
    if (!append(list, piece))
        planning->failed = true;
    return !piece.low_rank;
}

static bool find_skeleton(const Planning *planning, Piece *piece) {
    const CrossJob *job = planning->job;
    SkeletonJob wanted = {.integrator = job->integrator,
                          .sides = job->sides,
                          .clusters = {piece->clusters[0], piece->clusters[1]},
                          .expected_rank = (size_t)expected_rank(planning, piece),
                          .tolerance = exp(-max(digits_for(planning, piece), 3))};
    if (job->for_loads)
        wanted.thickness = 0.1 * min(min(piece->distance, 5 / job->integrator->green.k),
                                     2 * ball_of(job, piece, 0)->radius);
    return skeleton_find(&wanted, &piece->skeleton);
}

/* A piece whose rank turns out too high is planned again in halves. */
static void confirm(Planning *planning, Piece piece, CrossBlock *confirmed) {
    if (piece.low_rank && !find_skeleton(planning, &piece)) {
        CrossBlock halves = {0};
        plan(planning, piece.clusters, false, &halves);
        for (size_t i = 0; i < halves.count && !planning->failed; i++)
            confirm(planning, halves.pieces[i], confirmed);
        free(halves.pieces);
    } else if (!append(confirmed, piece)) {
        skeleton_destroy(&piece.skeleton);
        planning->failed = true;
    }
}

static void confirm_planned(void *context, size_t index, int thread) {
    (void)thread;
    Planning *planning = context;
    if (!planning->failed)
        confirm(planning, planning->planned.pieces[index], &planning->parts[index]);
}

/* Moves the pieces in the order of the plan, which keeps sums the same on every run. */
static bool collect(Planning *planning, CrossBlock *block) {
    bool ok = !planning->failed;
    for (size_t i = 0; i < planning->planned.count; i++) {
        CrossBlock *part = &planning->parts[i];
        ok = ok && array_reserve(&block->pieces, &block->capacity, block->count + part->count,
                                 sizeof(Piece));
        while (ok && part->count > 0)
            block->pieces[block->count++] = part->pieces[--part->count];
        cross_block_destroy(part);
    }
    return ok;
}

bool cross_plan(const CrossJob *job, CrossBlock *block) {
    Planning planning = {.job = job};
    const size_t roots[2] = {0, 0};
    clusters_distance(job->sides, roots, &planning.least_distance);
    plan(&planning, roots, true, &planning.planned);
    planning.parts = array_create(planning.planned.count, sizeof(CrossBlock));
    if (planning.parts)
        team_run(job->team, planning.planned.count, confirm_planned, &planning);
    bool ok = planning.parts && collect(&planning, block);
    free(planning.parts);
    free(planning.planned.pieces);
    return ok;
}
