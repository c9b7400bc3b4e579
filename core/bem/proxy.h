/* From afar the Green's function is nearly a polynomial over a leaf. So the leaf's hundreds of
 * quadrature points act like a few dozen of them, at which that polynomial is interpolated. */
#ifndef CASIMIR_BEM_PROXY_H
#define CASIMIR_BEM_PROXY_H

#include "bem/leaf.h"

enum { MAX_PROXY_POINTS = 72 };

/* How many doubles of scratch space proxy_make needs. */
enum { PROXY_ROOM = MAX_LEAF_UNKNOWNS * MAX_BULK_POINTS };

typedef struct Proxy {
    Matrix numbers; /* x, y, z and weight of the points */
    Points points;
    Matrix factor; /* each unknown's charge at each point; no data if the leaf has no proxy */
    double reach;  /* the least distance from the leaf's ball at which it holds */
} Proxy;

/* Leaves it empty where it would not pay, or memory runs out. */
void proxy_make(const Integrator *integrator, const Side *side, size_t index, double *room,
                Proxy *proxy);
void proxy_destroy(Proxy *proxy);

static inline bool proxy_serves(const Proxy *proxy, double gap) {
    return proxy && proxy->factor.data && gap >= proxy->reach;
}

#endif
