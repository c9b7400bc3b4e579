/* How a cross block is cut into leaves: which pairs of clusters are admissible for compression. */
#ifndef CASIMIR_ASSEMBLY_CROSS_PLAN_H
#define CASIMIR_ASSEMBLY_CROSS_PLAN_H

#include "assembly/cross_block.h"

/* Lists the pairs, with their pivots. False if memory ran out; destroy the list either way. */
bool cross_plan(const CrossJob *job, ClusterPairs *pairs);
void cluster_pairs_destroy(ClusterPairs *pairs);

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
