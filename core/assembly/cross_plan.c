#include "assembly/cross_plan.h"

#include <stdatomic.h>

#include "assembly/cluster_distance.h"
#include "assembly/taylor.h"
#include "base/memory.h"
#include "base/numbers.h"

/* Beyond these ranks, halving a cluster is cheaper than one elimination. */
enum { GREATEST_RANK = 150, GREATEST_RANK_FOR_GRADIENTS = 400 };

/* Dense leaves are joined up to this size, for BLAS's sake. */
enum { MERGED_DOFS = 400 };

/* Of one step of the elimination, which runs on whole vectors, over a dense leaf's evaluation of g.
 */
static const double PIVOTING_COST = 0.35;

/* Gradients go through all pairs of a dense leaf again, but add little to one of low rank. */
static const double DENSE_GRADIENT_COST = 2.4;

/* Compression errors vary in sign from point to point, like those of quadrature. Each derivative of
 * the approximation loses a little more. */
static const double COMPRESSION_NEPERS = 1.5, DERIVATIVE_NEPERS = 1.5;

/* But they vary over a cluster, not an element, so a fine mesh averages them no further than this.
 */
static const double MOST_AVERAGED_NEPERS = 1.5;

/* Between a cluster and its own image g is definite, and so is what compression leaves of it. That
 * enters Xi through the trace of K, where nothing cancels. Fitted to five shapes over mirrors. */
static const double OWN_IMAGE_NEPERS = 3;

/* The backends give g to 1e-12. Past the first of these, rounding would show in a cross
 * approximation, and past the second it would never end. */
static const double ROUNDING_NEPERS = 23, MOST_NEPERS = 29;

/* A pair that needs fewer is dropped. Any other gets at least as many more. */
static const double LEAST_NEPERS = 3;

typedef struct Planning {
    const CrossJob *job;
    const Form *form;
    const ClusterPair *planned;
    ClusterPairs *parts; /* for each of those */
    atomic_bool failed;
} Planning;

/* A derivative is smaller than g by the distance, and a torque smaller again by the lever. A
 * compression error varies within a cluster's size, and is not. */
static double nepers_for_derivatives(const Planning *planning, const ClusterPair *pair) {
    double levers[2], nepers = 0;
    for (int side = 0; side < 2; side++)
        levers[side] = log(max(pair->distance / pair_ball(planning->job, pair, side)->radius, 1));
    if (planning->form->has_gradient)
        nepers += DERIVATIVE_NEPERS + levers[0];
    if (planning->job->for_gradients)
        nepers += DERIVATIVE_NEPERS + levers[0] + levers[1];
    return nepers;
}

/* A compression error is magnified by both sides. A pair that g has decayed over needs less. */
static double nepers_for(const Planning *planning, const ClusterPair *pair) {
    const CrossJob *job = planning->job;
    double beyond = max(pair->distance - job->least_distance, 0);
    bool is_own_image = job->symmetry == SYMMETRY_IMAGE && pair->clusters[0] == pair->clusters[1];
    return job->integrators[0].nepers + (is_own_image ? OWN_IMAGE_NEPERS : 0) +
           max(job->integrators[0].averaged_nepers - MOST_AVERAGED_NEPERS, 0) +
           log(job->magnifications[1]) + COMPRESSION_NEPERS +
           nepers_for_derivatives(planning, pair) - green_decay(&planning->form->green) * beyond;
}

/* Multipoles of order n fall by about 1.5 (1 + distance / radius)^2 each. A surface has about
 * 0.7 n^2 independent ones, and a curve 2 n. */
static double expected_rank(const Planning *planning, const ClusterPair *pair) {
    const CrossJob *job = planning->job;
    const Green *green = &planning->form->green;
    double radius = min(pair_ball(job, pair, 0)->radius, pair_ball(job, pair, 1)->radius);
    double spread = 1 + pair->distance / radius;
    double order =
        clamp(nepers_for(planning, pair), LEAST_NEPERS, MOST_NEPERS) / log(1.5 * spread * spread) +
        1 + green->k * radius / (2 * spread);
    bool is_thick = job->for_gradients || planning->form->has_gradient;
    return (green->dimension == 2 ? 2 * order : 0.7 * order * order) * (is_thick ? 1.15 : 1) + 4;
}

double pair_expected_entries(const CrossJob *job, const ClusterPair *pair) {
    const Form *form = job->integrators->form;
    double rows = (double)pair_cluster(job, pair, 0)->dof_count,
           columns = (double)pair_cluster(job, pair, 1)->dof_count;
    return pair->compression ? expected_rank(&(Planning){.job = job, .form = form}, pair) *
                                   form->sides[1].component_count * (rows + columns)
                             : rows * columns;
}

/* Costs are in evaluations of g with one term's sums. */
static bool is_admissible(const Planning *planning, const ClusterPair *pair) {
    const CrossJob *job = planning->job;
    double rank = expected_rank(planning, pair), points[2], elements[2];
    for (int side = 0; side < 2; side++) {
        const Cluster *cluster = pair_cluster(job, pair, side);
        elements[side] = (double)(cluster->end - cluster->begin);
        points[side] =
            elements[side] * (double)pair_rule(job, pair, side, cluster->begin)->places.count;
    }
    double pivoting = PIVOTING_COST * (5 * rank + 40) * (0.3 * rank * rank + 8 * rank + 150);
    double compressed =
        rank * (points[0] + points[1]) + pivoting / planning->form->scalar_term_count;
    double dense = points[0] * points[1] + 20 * elements[0] * elements[1];
    return job->for_gradients
               ? rank <= GREATEST_RANK_FOR_GRADIENTS && compressed < DENSE_GRADIENT_COST * dense
               : rank <= GREATEST_RANK && compressed < dense;
}

const ElementRule *pair_rule(const CrossJob *job, const ClusterPair *pair, int side,
                             size_t element) {
    const Integrator *integrator = &job->integrators[side];
    const Element *own = &job->sides[side].layout.elements[element];
    double distance = max(pair->distance, ball_gap(&own->ball, pair_ball(job, pair, !side)));
    return order_rule(integrator, integrator->rules->kind.corners,
                      order_needed(integrator, extent_of(own), distance));
}

/* Whether product rules reach across the pair for all of its elements. */
static bool rules_reach(const CrossJob *job, const ClusterPair *pair) {
    for (int side = 0; side < 2; side++) {
        const Cluster *cluster = pair_cluster(job, pair, side);
        Extent extent = {0};
        for (size_t e = cluster->begin; e < cluster->end; e++)
            extent.radius = max(extent.radius, job->sides[side].layout.elements[e].ball.radius);
        if (order_needed(&job->integrators[side], extent, pair->distance) > MAX_RULE_DEGREE)
            return false;
    }
    return true;
}

static bool append(ClusterPairs *list, ClusterPair pair) {
    if (!array_reserve(&list->items, &list->capacity, list->count + 1, sizeof pair))
        return false;
    list->items[list->count++] = pair;
    return true;
}

static Compression choose_compression(const Planning *planning, ClusterPair *pair) {
    if (nepers_for(planning, pair) > ROUNDING_NEPERS && taylor_choose_orders(planning->job, pair))
        return COMPRESSION_TAYLOR;
    return is_admissible(planning, pair) && rules_reach(planning->job, pair) ? COMPRESSION_ACA
                                                                             : COMPRESSION_NONE;
}

size_t pair_halve(const CrossJob *job, const size_t clusters[2], int side, size_t halves[3][2]) {
    size_t first = job->sides[side].space->clusters[clusters[side]].children;
    bool is_diagonal = job->symmetry && clusters[0] == clusters[1];
    for (size_t part = 0; part < 3; part++) {
        halves[part][side] = first + (part > 0);
        halves[part][!side] = is_diagonal ? first + (part > 1) : clusters[!side];
    }
    return is_diagonal ? 3 : 2;
}

/* Lists the leaves that cover a pair of clusters. Returns whether they are one dense leaf. */
static bool plan(Planning *planning, const size_t clusters[2], bool may_compress,
                 ClusterPairs *list) {
    const CrossJob *job = planning->job;
    ClusterPair pair = {.clusters = {clusters[0], clusters[1]}};
    const Cluster *a = pair_cluster(job, &pair, 0), *b = pair_cluster(job, &pair, 1);
    double at_most;
    if (job->symmetry != SYMMETRY_SAME_SURFACE || a != b)
        pair.distance = max(clusters_distance(job->sides, clusters, &at_most), 0);
    if (nepers_for(planning, &pair) < -LEAST_NEPERS || a->dof_count == 0 || b->dof_count == 0)
        return false;
    if (may_compress && pair.distance > 0)
        pair.compression = choose_compression(planning, &pair);
    if (!pair.compression && (a->children || b->children)) {
        int side = !a->children || (b->children && pair_ball(job, &pair, 1)->radius >
                                                       pair_ball(job, &pair, 0)->radius);
        size_t before = list->count, halves[3][2], count = pair_halve(job, clusters, side, halves);
        bool dense = a->dof_count <= MERGED_DOFS && b->dof_count <= MERGED_DOFS;
        for (size_t part = 0; part < count; part++)
            dense &= plan(planning, halves[part], true, list);
        if (!dense)
            return false;
        list->count = before;
    }
    if (!append(list, pair))
        planning->failed = true;
    return !pair.compression;
}

static bool find_pivots(const Planning *planning, ClusterPair *pair) {
    const CrossJob *job = planning->job;
    AcaJob wanted = {.integrator = job->integrators,
                     .sides = job->sides,
                     .clusters = {pair->clusters[0], pair->clusters[1]},
                     .expected_rank = (size_t)expected_rank(planning, pair),
                     .tolerance =
                         exp(-clamp(nepers_for(planning, pair), LEAST_NEPERS, MOST_NEPERS))};
    if (job->for_gradients || planning->form->has_gradient)
        wanted.thickness = 0.1 * min(min(pair->distance, 5 / planning->form->green.k),
                                     2 * pair_ball(job, pair, 0)->radius);
    return aca_find(&wanted, &pair->aca);
}

/* A pair whose rank turns out too high is planned again in halves. One where g underflows has none.
 */
static void confirm(Planning *planning, ClusterPair pair, ClusterPairs *confirmed) {
    if (pair.compression == COMPRESSION_ACA && !find_pivots(planning, &pair)) {
        ClusterPairs halves = {0};
        plan(planning, pair.clusters, false, &halves);
        for (size_t i = 0; i < halves.count && !planning->failed; i++)
            confirm(planning, halves.items[i], confirmed);
        free(halves.items);
    } else if (pair.compression == COMPRESSION_ACA && pair.aca.points->count == 0) {
        aca_destroy(&pair.aca);
    } else if (!append(confirmed, pair)) {
        aca_destroy(&pair.aca);
        planning->failed = true;
    }
}

static void confirm_planned(void *context, size_t index, int thread) {
    (void)thread;
    Planning *planning = context;
    if (!planning->failed)
        confirm(planning, planning->planned[index], &planning->parts[index]);
}

/* Moves the pairs in the order of the plan, which keeps sums the same on every run. */
static bool collect(Planning *planning, size_t count, ClusterPairs *pairs) {
    bool ok = !planning->failed;
    for (size_t i = 0; i < count; i++) {
        ClusterPairs *part = &planning->parts[i];
        ok = ok && array_reserve(&pairs->items, &pairs->capacity, pairs->count + part->count,
                                 sizeof(ClusterPair));
        while (ok && part->count > 0)
            pairs->items[pairs->count++] = part->items[--part->count];
        cluster_pairs_destroy(part);
    }
    return ok;
}

bool cross_plan(const CrossJob *job, ClusterPairs *planned) {
    Planning planning = {.job = job, .form = job->integrators->form};
    plan(&planning, (const size_t[]){0, 0}, true, planned);
    return !planning.failed;
}

bool cross_plan_confirm(const CrossJob *job, const ClusterPair *planned, size_t count,
                        ClusterPairs *pairs) {
    Planning planning = {job, job->integrators->form, planned,
                         array_create(count, sizeof(ClusterPairs)), false};
    if (planning.parts)
        team_run(job->team, count, confirm_planned, &planning);
    bool ok = planning.parts && collect(&planning, count, pairs);
    free(planning.parts);
    return ok;
}

void cluster_pairs_destroy(ClusterPairs *pairs) {
    for (size_t i = 0; i < pairs->count; i++)
        aca_destroy(&pairs->items[i].aca);
    free(pairs->items);
    *pairs = (ClusterPairs){0};
}
