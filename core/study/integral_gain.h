/* Where terms cancel, the integrals' errors do not. Under `auto` the mesh's error covers that. On a
 * fixed mesh the integrals must be more accurate than the level claims to be. */
#ifndef CASIMIR_STUDY_INTEGRAL_GAIN_H
#define CASIMIR_STUDY_INTEGRAL_GAIN_H

#include "study/study.h"

/* At low k a magnetic body hardly couples to a dielectric one. Their Xi can be any share of what
 * two like bodies have, so it gets this gain, and is measured against that size too. */
#define MAGNETIC_GAIN 100.0

/* Whether the mesh is fixed, and some mu is not the medium's. */
bool integral_gain_has_magnets(const CasimirStudy *study);

/* The level's meshes and accuracy must be set. */
double integral_gain_of(const CasimirStudy *study, const Band *band, const Level *level);

#endif
