/* Simple models of real materials, for lengths in micrometres. */
#ifndef CASIMIR_TESTS_MODELS_H
#define CASIMIR_TESTS_MODELS_H

#include "casimir/material.h"

/* In 1 / micrometre. */
#define ELECTRONVOLT (1 / 0.1973269804593025)
#define KELVIN (8.617333262145179e-5 * ELECTRONVOLT)

extern const CasimirMaterial DRUDE_GOLD, PLASMA_GOLD, SILICON, SILICA;

/* The first lies between silica and gold, so that they repel. The second is like water. */
extern const CasimirMaterial DENSE_LIQUID, POLAR_LIQUID;

#endif
