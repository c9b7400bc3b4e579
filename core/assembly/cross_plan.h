/* How a cross block is cut into leaves: which pairs of clusters are admissible for compression. */
#ifndef CASIMIR_ASSEMBLY_CROSS_PLAN_H
#define CASIMIR_ASSEMBLY_CROSS_PLAN_H

#include "assembly/cross_block.h"

/* The first lists the pairs. The second finds the pivots of some of those, and cuts up any whose
 * rank turns out too high. False if memory ran out; destroy the list either way. */
bool cross_plan(const CrossJob *job, ClusterPairs *planned);
bool cross_plan_confirm(const CrossJob *job, const ClusterPair *planned, size_t count,
                        ClusterPairs *pairs);
void cluster_pairs_destroy(ClusterPairs *pairs);

/* The numbers that a planned pair's leaf will probably hold. */
double pair_expected_entries(const CrossJob *job, const ClusterPair *pair);

/* Lists the pairs of clusters that a pair is cut into by halving one side; or on the diagonal of a
 * symmetric matrix, both. Returns their number. */
size_t pair_halve(const CrossJob *job, const size_t clusters[2], int side, size_t halves[3][2]);

/* The rule for an element of one side of a compressed pair. */
const ElementRule *pair_rule(const CrossJob *job, const ClusterPair *pair, int side,
                             size_t element);

static inline const Cluster *pair_cluster(const CrossJob *job, const ClusterPair *pair, int side) {
    return &job->sides[side].space->clusters[pair->clusters[side]];
}

static inline const Ball *pair_ball(const CrossJob *job, const ClusterPair *pair, int side) {
    return &job->sides[side].layout.balls[pair->clusters[side]];
}

#endif
