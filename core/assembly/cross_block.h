/* The matrix between two surfaces that lie apart, as leaf blocks between pairs of clusters: of low
 * rank where that saves work, and otherwise dense. */
#ifndef CASIMIR_ASSEMBLY_CROSS_BLOCK_H
#define CASIMIR_ASSEMBLY_CROSS_BLOCK_H

#include "assembly/aca.h"
#include "base/team.h"
#include "linalg/block_matrix.h"

typedef enum Compression { COMPRESSION_NONE, COMPRESSION_ACA, COMPRESSION_TAYLOR } Compression;

/* A leaf of low rank has a row of its factors for each pivot, or monomial, under each stacked
 * component of the form's second side. Its second factor tests those with that side's fields, and
 * its first holds all of the form's terms. */
typedef struct ClusterPair {
    size_t clusters[2];
    double distance; /* a lower bound */
    Compression compression;
    Aca aca;
    int taylor_orders[2];
} ClusterPair;

typedef struct ClusterPairs {
    ClusterPair *items;
    size_t count, capacity;
} ClusterPairs;

typedef struct CrossBlock {
    BlockMatrix matrix;
    ClusterPairs pairs; /* one for each of its leaves */
} CrossBlock;

typedef struct CrossJob {
    Side sides[2];
    bool for_gradients; /* cross_block_gradient will be called */
    Team *team;
    /* These are set by cross_job_prepare. */
    double least_distance;     /* an upper bound on that between the surfaces */
    double magnifications[2];  /* of each side's errors, by cancellation */
    Integrator integrators[2]; /* for each side's own elements */
} CrossJob;

/* `within` has the form, and the accuracy that an own block would get. */
void cross_job_prepare(CrossJob *job, const Integrator *within);

/* For both sides at once. */
static inline const Integrator *cross_job_integrator(const CrossJob *job) {
    return &job->integrators[job->magnifications[1] > job->magnifications[0]];
}

/* False if memory ran out; the block must be destroyed either way. */
bool cross_block_assemble(const CrossJob *job, CrossBlock *block);
void cross_block_destroy(CrossBlock *block);

#endif
