#include "spheres/pair.h"

#include <math.h>

static void digest_material(Digest *digest, const Material *material) {
    CasimirKey key = material ? material_key(material) : (CasimirKey){{0}};
    digest_add(digest, &key, sizeof key);
}

void pair_digest_make(const ScattererPair *pair, size_t first, Digest *digest) {
    digest_material(digest, pair->medium);
    for (size_t b = first; b < first + 2; b++) {
        const Scatterer *body = &pair->bodies[b % 2];
        digest_material(digest, body->material);
        digest_add_number(digest, body->is_neumann);
        digest_add_number(digest, (double)body->layers.count);
        for (size_t i = 0; i < body->layers.count; i++) {
            digest_material(digest, body->layers.items[i].material);
            digest_add_number(digest, body->layers.items[i].thickness);
        }
    }
}

double pair_kappa(const ScattererPair *pair, double k) {
    return pair->medium ? sqrt(material_kappa_squared(pair->medium, k)) : k;
}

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
