/* One thread's scratch space for the integrals of one form between two spaces. */
#ifndef CASIMIR_ASSEMBLY_WORKSPACE_H
#define CASIMIR_ASSEMBLY_WORKSPACE_H

#include <string.h>

#include "assembly/integrals.h"
#include "assembly/precision.h"
#include "assembly/quadrature/singular.h"
#include "assembly/samples.h"
#include "base/team.h"

/* Leaves are integrated in bulk only by rules of at most this many places. */
enum { MAX_BULK_RULE = 7, MAX_BULK_POINTS = MAX_LEAF_ELEMENTS * MAX_BULK_RULE + WIDEST_VECTOR };

enum { MAX_PROXY_POINTS = 72, MAX_PROXY_MONOMIALS = 165 };

typedef struct PackedEntry {
    Packed packed;
    struct PackedEntry *next;
    const void *source; /* its element or proxy */
    const ElementRule *rule;
    int side;
} PackedEntry;

enum { PACKED_BUCKETS = 2048 };

/* See packed.h. */
typedef struct PackedCache {
    const PairLoops *loops;
    Arena arena;
    size_t pair_room, bulk_room; /* the most that two elements, and two leaves with proxies, take */
    PackedEntry *buckets[PACKED_BUCKETS];
} PackedCache;

typedef struct Workspace {
    SingularWork singular;
    Integrals integrals;
    Side sides[2];
    double single_error; /* negative until it is first needed */
    Precision precision; /* of the integrator that it last served */
    ProductJob products;
    PackedCache packed;
    double *moments, *shapes[3];
    double *block; /* of a pair of elements */
    Arena samples;
    double *kernels; /* also the pair loops' room */
    double *linear;  /* a LinearJob's room */
    double *leaf_points;
    double *potentials, *at_proxy, *turned, *tile, *integral_tiles, *scales;
} Workspace;

/* NULL if memory ran out; free() it. The sides' layouts must stay as they are while it lives. */
Workspace *workspace_create(const Integrator *integrator, const Side sides[2]);

/* Sets the precision. All integrators that a workspace serves have the same form. */
void workspace_serve(Workspace *work, const Integrator *integrator);

/* A workspace for each thread of a team, made when that thread first needs it. */
typedef struct Workspaces {
    const Integrator *integrator;
    const Side *sides;
    Workspace *of_threads[MAX_TEAM_SIZE];
} Workspaces;

/* NULL if memory ran out. */
Workspace *workspaces_get(Workspaces *workspaces, int thread);
void workspaces_release(Workspaces *workspaces);

/* A zeroed matrix with padded columns, in room that is large enough. */
static inline Matrix cleared_matrix(double *room, size_t rows, size_t columns) {
    return (Matrix){memset(room, 0, padded(rows) * columns * sizeof *room), rows, columns,
                    padded(rows)};
}

/* The transpose, in room that is large enough. Its padding is not set. */
static inline Matrix transposed_matrix(Matrix matrix, double *room) {
    Matrix turned = {room, matrix.columns, matrix.rows, padded(matrix.columns)};
    for (size_t j = 0; j < turned.columns; j++)
        for (size_t i = 0; i < turned.rows; i++)
            *matrix_at(turned, i, j) = *matrix_at(matrix, j, i);
    return turned;
}

/* The block of a pair: a row for each incidence of the second element, and a column for each of the
 * first. Vectors may run over the end of a column from any row. */
static inline Matrix workspace_block(const Workspace *work, size_t first_count,
                                     size_t second_count) {
    Matrix block = cleared_matrix(work->block, second_count + WIDEST_VECTOR - 1, first_count);
    return matrix_rows(block, 0, second_count);
}

#endif
