/* The integrals of a tile whose elements are flat triangles with linear functions. */
#ifndef CASIMIR_ASSEMBLY_LINEAR_TILE_H
#define CASIMIR_ASSEMBLY_LINEAR_TILE_H

#include "assembly/proxy.h"

bool leaf_is_linear(const Leaf *leaf);

/* Adds them to the workspace's tiles of integrals. The flag is that of a TileJob, and the proxy the
 * second leaf's or NULL. */
void linear_tile_add(const Integrator *integrator, const Leaf leaves[2], bool same_surface,
                     const Proxy *proxy, Workspace *work);

#endif
