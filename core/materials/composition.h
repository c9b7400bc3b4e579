/* What a scene's bodies and its medium are made of. Equal materials are kept once. */
#ifndef CASIMIR_MATERIALS_COMPOSITION_H
#define CASIMIR_MATERIALS_COMPOSITION_H

#include "casimir/scene.h"
#include "materials/material.h"

typedef struct BodyMake {
    CasimirBoundary boundary;
    const Material *material;
    Layers layers;
} BodyMake;

typedef struct Composition {
    const Material *medium;
    BodyMake *bodies;
    Material **materials;
    size_t material_count;
    Layer *layers; /* of all bodies */
} Composition;

/* Release it whether or not this fails. Error pointers start with /bodies or /medium. */
CasimirStatus composition_prepare(const CasimirSceneSpec *spec, Composition *composition,
                                  CasimirError *error);
void composition_release(Composition *composition);

#endif
