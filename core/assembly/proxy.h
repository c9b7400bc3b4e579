/* From afar the Green's function is nearly a polynomial over a leaf. So the leaf's hundreds of
 * quadrature points act like a few dozen of them, at which that polynomial is interpolated. */
#ifndef CASIMIR_ASSEMBLY_PROXY_H
#define CASIMIR_ASSEMBLY_PROXY_H

#include "assembly/leaf.h"

typedef struct Proxy {
    Matrix numbers; /* x, y, z and weight of the points */
    Points points;
    /* A row for each distinct dof, and a column for each point under each stacked component of
     * the bare form. No data if the leaf has no proxy. */
    Matrix factor;
    double reach; /* the least distance from the leaf's ball at which it holds */
} Proxy;

/* For a symmetric form. Leaves it empty where it would not pay, or memory runs out. */
void proxy_make(const Integrator *integrator, const Side *side, size_t index, Workspace *work,
                Proxy *proxy);
void proxy_destroy(Proxy *proxy);

static inline bool proxy_serves(const Proxy *proxy, double gap) {
    return proxy && proxy->factor.data && gap >= proxy->reach;
}

#endif
