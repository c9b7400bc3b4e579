/* A checked material that owns its data, in natural units: a function of the wavenumber k = xi / c,
 * in 1/L. Immutable, so threads may share it. An evaluation costs a division for each oscillator,
 * of which an optical table has about 30 a decade however many rows it has. */
#ifndef CASIMIR_MATERIALS_MATERIAL_H
#define CASIMIR_MATERIALS_MATERIAL_H

#include "base/digest.h"
#include "casimir/material.h"

typedef struct Material Material;

/* eps(ik) -> strength / k^order as k -> 0. The order is 0 for a dielectric, 1 for a Drude metal
 * and 2 for the plasma model. A perfect conductor has order 2 and an infinite strength. */
typedef struct StaticLimit {
    int order;
    double strength;
} StaticLimit;

/* Two responses over the greater of them, so that the pair is finite even where their ratio is
 * not. The difference is inside - outside, without cancellation. */
typedef struct Contrast {
    double inside, outside, difference;
} Contrast;

typedef struct WavenumberRange {
    double least, greatest;
} WavenumberRange;

typedef struct Layer {
    const Material *material;
    double thickness;
} Layer;

/* From the surface downward. */
typedef struct Layers {
    size_t count;
    const Layer *items;
} Layers;

/* Error pointers are relative to the material: /drude/damping. */
CasimirStatus material_create(const CasimirMaterial *spec, Material **material,
                              CasimirError *error);
void material_destroy(Material *material);

bool material_is_perfect(const Material *material);
bool material_is_vacuum(const Material *material);

/* Equal for materials given alike, and different for all that differ. */
CasimirKey material_key(const Material *material);

/* Adds the keys of a material, which may be NULL, and of layers with their thicknesses. */
void material_digest(const Material *material, Digest *digest);
void layers_digest(Layers layers, Digest *digest);

/* The functions of k take any k >= 0, and at 0 give the limit from above. */

/* eps(ik) >= 1. Infinite for a perfect conductor, and at k = 0 for any metal. */
double material_epsilon(const Material *material, double k);

/* It does not depend on k. 1 for a perfect conductor. */
double material_mu(const Material *material);

/* kappa^2 = k^2 eps mu: the field decays as exp(-kappa r). At k = 0 it is 0, except under the
 * plasma model. Infinite for a perfect conductor. */
double material_kappa_squared(const Material *material, double k);

/* These compare a material with one outside it, which is no perfect conductor. The second is
 * kappa^2 inside less kappa^2 outside, without cancellation. */
Contrast material_epsilon_contrast(const Material *inside, const Material *outside, double k);
double material_kappa_squared_excess(const Material *inside, const Material *outside, double k);

StaticLimit material_static_limit(const Material *material);

/* Below the least eps follows its static limit, and above the greatest it nears its constant part.
 * {INFINITY, 0} if it is constant. A Drude metal of size L has a further scale of the geometry's
 * making, k = 1 / (strength L^2), where its skin is L deep. */
WavenumberRange material_scales(const Material *material);

#endif
