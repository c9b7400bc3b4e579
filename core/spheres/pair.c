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
