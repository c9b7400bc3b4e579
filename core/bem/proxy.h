/* From afar the Green's function is nearly a polynomial over a leaf. So the leaf's hundreds of
 * quadrature points act like a few dozen of them, at which that polynomial is interpolated. */
#ifndef CASIMIR_BEM_PROXY_H
#define CASIMIR_BEM_PROXY_H

#include "bem/tile.h"

typedef struct Proxy {
    Matrix numbers; /* x, y, z and weight of the points */
    Points points;
    Matrix factor; /* each unknown's charge at each point; no data if the leaf has no proxy */
    double reach;  /* the least distance from the leaf's ball at which it holds */
} Proxy;

/* Leaves it empty where it would not pay, or memory runs out. */
void proxy_make(const Integrator *integrator, const Side *side, size_t leaf, TileWork *work,
                Proxy *proxy);
void proxy_destroy(Proxy *proxy);

static inline bool proxy_serves(const Proxy *proxy, double gap) {
    return proxy->factor.data && gap >= proxy->reach;
}

/* As tile_assemble, for two leaves whose proxies serve. */
Matrix proxy_tile(const Integrator *integrator, const Proxy *first, const Proxy *second,
                  TileWork *work);

#endif
