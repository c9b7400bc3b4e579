/* How a half space under layers reflects a plane wave of imaginary frequency k, whose wavenumber
 * along the surface is q.
 *
 * In each material the wave goes as exp(-+ p z), with p^2 = q^2 + k^2 eps mu. Seen from the medium
 * (0), a bare half space (1) has Fresnel's coefficients
 *
 *   te = (mu1 p0 - mu0 p1) / (mu1 p0 + mu0 p1),   tm = (eps1 p0 - eps0 p1) / (eps1 p0 + eps0 p1),
 *
 * so a perfect conductor has te = -1 and tm = 1. The phase refers to the top surface. */
#ifndef CASIMIR_MATERIALS_REFLECTION_H
#define CASIMIR_MATERIALS_REFLECTION_H

#include "materials/material.h"

typedef struct Reflection {
    double te, tm;
} Reflection;

/* One material at one k, compared with the medium. */
typedef struct Stratum {
    Contrast epsilon, mu;
    double kappa_squared, kappa_squared_excess, thickness;
} Stratum;

/* A stack at one k. It owns nothing, and threads may share it. */
typedef struct Reflector {
    double kappa_squared; /* of the medium */
    size_t layer_count;
    Stratum strata[CASIMIR_MAX_LAYERS + 1]; /* the layers, and then the half space */
} Reflector;

/* For k >= 0; 0 gives the limit at fixed q. A free film has the medium for its substrate. */
void reflector_prepare(Reflector *reflector, const Material *medium, Layers layers,
                       const Material *substrate, double k);

/* For q >= 0. Both keep their relative accuracy under faint contrast and thin layers. */
Reflection reflector_at(const Reflector *reflector, double q);

#endif
