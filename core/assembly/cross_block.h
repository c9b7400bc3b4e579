/* The matrix between two surfaces, as leaf blocks between pairs of clusters: of low
 * rank where that saves work, and otherwise dense. */
#ifndef CASIMIR_ASSEMBLY_CROSS_BLOCK_H
#define CASIMIR_ASSEMBLY_CROSS_BLOCK_H

#include "assembly/aca.h"
#include "assembly/workspace.h"
#include "linalg/hmatrix/add_leaves.h"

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

/* The matrix is symmetric if the second surface is the first's mirror image, or the first itself.
 * Then only one of each two pairs of clusters has a leaf. */
typedef enum Symmetry { SYMMETRY_NONE, SYMMETRY_IMAGE, SYMMETRY_SAME_SURFACE } Symmetry;

typedef struct CrossJob {
    Side sides[2];
    Symmetry symmetry;
    bool for_gradients; /* cross_block_gradient will be called */
    bool omits_entries; /* of dense leaves, which that does not read */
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

/* Tests one side's fields against g of the other side's pivots, or against its own monomials. The
 * caller destroys the factor whatever the outcome. */
bool cross_block_test_side(const CrossJob *job, const ClusterPair *pair, int side, Workspace *work,
                           Matrix *factor);

/* A block in batches of leaves, of which only one is in memory at a time. It stops where `use`
 * gives false. */
bool cross_block_stream(const CrossJob *job, bool (*use)(void *context, const CrossBlock *batch),
                        void *context);

/* Into an H-matrix. */
bool cross_block_add_to(const CrossJob *job, const LeafSink *sink);

#endif
