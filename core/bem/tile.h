/* The part of a matrix that the elements of two leaves make. */
#ifndef CASIMIR_BEM_TILE_H
#define CASIMIR_BEM_TILE_H

#include "base/matrix.h"
#include "bem/near.h"
#include "bem/space.h"

/* Leaves are integrated in bulk only by rules of at most this many places. */
enum { MAX_BULK_RULE = 7, MAX_BULK_POINTS = MAX_LEAF_ELEMENTS * MAX_BULK_RULE + WIDEST_VECTOR };

/* One thread's scratch space. */
typedef struct TileWork {
    PairWork pair;
    PairBlock block;
    double points[2][4][MAX_BULK_POINTS];
    double potentials[MAX_LEAF_UNKNOWNS * MAX_BULK_POINTS];
    double turned[MAX_BULK_POINTS * MAX_LEAF_UNKNOWNS];
    double entries[MAX_LEAF_UNKNOWNS * MAX_LEAF_UNKNOWNS];
} TileWork;

typedef struct TileJob {
    const Integrator *integrator;
    const Side *sides; /* two */
    size_t leaves[2];
    /* Both sides are one surface. A leaf with itself then gives half: adding the transpose makes
     * the whole. */
    bool same_surface;
    /* If not NULL, takes over the pairs of elements that no product rule can integrate. */
    void (*defer)(void *context, size_t first, size_t second);
    void *context;
} TileJob;

/* A leaf's points, in `work`, by a bulk rule of degree 4 or more that holds at this distance.
 * Returns that rule, or NULL if there is none. */
const ElementRule *tile_leaf_points(const Integrator *integrator, const Side *side, size_t index,
                                    double distance, TileWork *work, Points *points);

/* Rows are the first leaf's unknowns and columns the second's. The result lives in `work`. */
Matrix tile_assemble(const TileJob *job, TileWork *work);

#endif
