#include "spheres/pair.h"

#include <math.h>

void pair_digest_make(const ScattererPair *pair, size_t first, Digest *digest) {
    material_digest(pair->medium, digest);
    for (size_t b = first; b < first + 2; b++) {
        const Scatterer *body = &pair->bodies[b % 2];
        material_digest(body->material, digest);
        digest_add_number(digest, body->is_neumann);
        layers_digest(body->layers, digest);
    }
}

double pair_kappa(const ScattererPair *pair, double k) {
    return pair->medium ? sqrt(material_kappa_squared(pair->medium, k)) : k;
}
