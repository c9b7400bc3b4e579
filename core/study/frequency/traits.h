/* What the walls and materials tell the frequency rule about Xi, before any value is known. */
#ifndef CASIMIR_STUDY_FREQUENCY_TRAITS_H
#define CASIMIR_STUDY_FREQUENCY_TRAITS_H

#include "casimir/study.h"
#include "materials/material.h"

/* A material that bodies or layers are made of. */
typedef struct Constituent {
    const Material *material;
    bool is_on_side[2]; /* of the gap. With more than two bodies every material is on both */
    double thickness;   /* of its thinnest layer, or 0 */
    double saturation;  /* the ratio to the medium's eps past which it acts as a conductor */
} Constituent;

typedef struct FrequencyTraits {
    bool has_monopoles; /* the field is scalar, and every wall is Dirichlet's */
    /* Xi is the sum of parts with different gaps, which may have either sign. */
    bool has_many_gaps;
    bool has_real_materials; /* other than perfect conductors in a vacuum */
    const Material *medium;
    size_t constituent_count;
    Constituent *constituents; /* owned */
} FrequencyTraits;

/* Sets the study's traits and its dirichlet_count, once it has its bands. It keeps pointers into
 * the scene. False if memory ran out. */
bool frequency_traits_find(const CasimirScene *scene, CasimirField field, CasimirStudy *study);

/* kappa(k) - kappa(0) in the medium. Xi falls as exp(-2 gap times that). */
double frequency_traits_decay(const FrequencyTraits *traits, double k);

/* A wavenumber below which no material changes Xi, in a scene of this length. */
double frequency_traits_least_scale(const FrequencyTraits *traits, double length);

#endif
