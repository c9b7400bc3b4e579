#include "spheres/plane_response.h"

void plane_response_prepare(PlaneResponse *response, const ScattererPair *pair, size_t body,
                            double k) {
    const Scatterer *plane = response->plane = &pair->bodies[body];
    if (plane->material)
        reflector_prepare(&response->reflector, pair->medium, plane->layers, plane->material, k);
}

void plane_response_at(const PlaneResponse *response, double q, double coefficients[2]) {
    if (!response->plane->material) {
        coefficients[0] = coefficients[1] = response->plane->is_neumann ? 1 : -1;
        return;
    }
    Reflection reflection = reflector_at(&response->reflector, q);
    coefficients[0] = reflection.te;
    coefficients[1] = -reflection.tm;
}
