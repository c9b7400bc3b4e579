/* The part of a matrix that the elements of two leaves make. */
#ifndef CASIMIR_BEM_TILE_H
#define CASIMIR_BEM_TILE_H

#include "bem/near.h"
#include "bem/proxy.h"

/* One thread's scratch space. */
typedef struct TileWork {
    PairWork pair;
    PairBlock block;
    _Alignas(CACHE_LINE) double points[2][4][MAX_BULK_POINTS];
    double potentials[MAX_LEAF_UNKNOWNS * MAX_BULK_POINTS]; /* also the room for making proxies */
    double at_proxy[MAX_LEAF_UNKNOWNS * MAX_PROXY_POINTS];
    double turned[MAX_BULK_POINTS * MAX_LEAF_UNKNOWNS];
    double entries[MAX_LEAF_UNKNOWNS * MAX_LEAF_UNKNOWNS];
} TileWork;

typedef struct TileJob {
    const Integrator *integrator;
    const Side *sides; /* two */
    size_t leaves[2];
    const Proxy *proxies[2]; /* of the leaves; either may be NULL */
    /* Both sides are one surface. A leaf with itself then gives half: adding the transpose makes
     * the whole. */
    bool same_surface;
    /* If not NULL, takes over the pairs of elements that no product rule can integrate. */
    void (*defer)(void *context, size_t first, size_t second);
    void *context;
} TileJob;

/* Rows are the first leaf's unknowns and columns the second's. The result lives in `work`. */
Matrix tile_assemble(const TileJob *job, TileWork *work);

#endif
