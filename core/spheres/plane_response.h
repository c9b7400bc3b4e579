/* How a plane reflects at one wavenumber. */
#ifndef CASIMIR_SPHERES_PLANE_RESPONSE_H
#define CASIMIR_SPHERES_PLANE_RESPONSE_H

#include "spheres/pair.h"

typedef struct PlaneResponse {
    const Scatterer *plane;
    Reflector reflector;
} PlaneResponse;

void plane_response_prepare(PlaneResponse *response, const ScattererPair *pair, size_t body,
                            double k);

/* For each polarization, the reflected over the incident field along the surface: -1 for a
 * Dirichlet wall or a perfect conductor. TE comes first. */
void plane_response_at(const PlaneResponse *response, double q, double coefficients[2]);

#endif
