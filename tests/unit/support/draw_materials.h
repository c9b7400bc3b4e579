/* Spheres and planes of materials drawn at random. Lengths are in micrometres. */
#ifndef CASIMIR_TESTS_DRAW_MATERIALS_H
#define CASIMIR_TESTS_DRAW_MATERIALS_H

#include <stdint.h>

#include "mie.h"
#include "trial.h"

typedef struct DrawnMaterial {
    const char *name;
    CasimirMaterial model;
    CasimirLorentz oscillators[2];
    CasimirDebye relaxation;
} DrawnMaterial;

/* It points into itself, so it must not be copied. */
typedef struct DrawnScene {
    DrawnMaterial bodies[2], medium, coating;
    CasimirLayer layer;
    MiePair pair;
    char description[160];
} DrawnScene;

/* A sphere of radius 10 nm to 50 um, and one up to a ratio larger or a plane, which may be coated.
 * The gap is between these two, in radii. The materials are perfect conductors, metals, doped
 * semiconductors, dielectrics down to a contrast of 2%, and magnets; the medium is a vacuum or a
 * liquid, which may be polar. The temperature is 0, 300 K, or from 1 to 1,000 K. */
void draw_material_scene(uint64_t *seed, double greatest_ratio, double least_gap,
                         double greatest_gap, DrawnScene *scene);

/* Gives a trial of the two shapes all else that the pair has. */
void trial_use_materials(Trial *trial, const MiePair *pair);

#endif
