/* libcasimir: Casimir energies and forces of the electromagnetic field, or of a scalar one.
 *
 * Natural units (hbar = c = k_B = 1): lengths in any one unit L; energies, wavenumbers, mass and
 * temperature in 1/L. An attractive energy is negative.
 *
 * Every *_destroy accepts NULL. Arguments are borrowed for the call unless a comment says more. */
#ifndef CASIMIR_H
#define CASIMIR_H

#include "casimir/key.h"
#include "casimir/material.h"
#include "casimir/mesh.h"
#include "casimir/result.h"
#include "casimir/scene.h"
#include "casimir/shape.h"
#include "casimir/status.h"
#include "casimir/study.h"
#include "casimir/task.h"

#endif
