/* Two spheres, or a sphere over a plane, in the electromagnetic field: Mie's multipoles, to about
 * 1e-8.
 *
 * This is the tests' independent truth. It shares no code with core/, and reads only the parameters
 * of a material's model, not its table. NaN means that a value could not be found. */
#ifndef CASIMIR_TESTS_MIE_H
#define CASIMIR_TESTS_MIE_H

#include "casimir/material.h"

typedef struct MiePair {
    double radii[2]; /* the second is 0 for a plane */
    double gap;
    const CasimirMaterial *materials[2]; /* NULL: a perfect conductor */
    const CasimirMaterial *medium;       /* NULL: a vacuum. It does not conduct */
    const CasimirLayer *layers;          /* of the plane, from the top */
    size_t layer_count;
    double temperature;
    bool wants_slope;
} MiePair;

typedef struct MieValue {
    double value;
    double slope; /* with the gap, if it is wanted */
} MieValue;

/* Xi(ik) for k >= 0. */
MieValue mie_xi(const MiePair *pair, double k);

/* The energy, or at a temperature the free energy. The force is minus its slope. */
MieValue mie_energy(const MiePair *pair);

#endif
