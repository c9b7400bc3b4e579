/* The part of a matrix that the elements of two leaves make. */
#ifndef CASIMIR_ASSEMBLY_TILE_H
#define CASIMIR_ASSEMBLY_TILE_H

#include "assembly/proxy.h"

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

/* Rows are the first leaf's dofs and columns the second's. The result lives in `work`. */
Matrix tile_assemble(const TileJob *job, Workspace *work);

#endif
