/* Two spheres, a sphere and a plane, or two planes: the bodies that need no mesh. */
#ifndef CASIMIR_SPHERES_PAIR_H
#define CASIMIR_SPHERES_PAIR_H

#include "base/digest.h"
#include "materials/reflection.h"

typedef struct Scatterer {
    double radius;            /* infinite for a plane */
    const Material *material; /* NULL under the scalar field */
    Layers layers;            /* of a plane */
    bool is_neumann;          /* under the scalar field; otherwise Dirichlet */
} Scatterer;

typedef struct ScattererPair {
    Scatterer bodies[2];
    const Material *medium; /* NULL under the scalar field */
} ScattererPair;

/* Xi(ik) at one gap; for two planes, per area. */
typedef struct GapValue {
    double xi, slope, curvature; /* the last two are its derivatives by the gap */
    double magnitude;            /* |Xi| if nothing cancelled */
} GapValue;

/* Below it, terms of Xi have underflowed. */
#define LEAST_MAGNITUDE 1e-280

static inline void gap_value_add(GapValue *sum, double factor, GapValue term) {
    sum->xi += factor * term.xi;
    sum->slope += factor * term.slope;
    sum->curvature += factor * term.curvature;
    sum->magnitude += factor * term.magnitude;
}

/* Adds the field, the medium and what each body is made of, starting with this body. */
void pair_digest_make(const ScattererPair *pair, size_t first, Digest *digest);

/* The field's decay rate in the medium. */
double pair_kappa(const ScattererPair *pair, double k);

static inline size_t pair_polarizations(const ScattererPair *pair) {
    return pair->medium ? 2 : 1;
}

#endif
