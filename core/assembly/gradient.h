#ifndef CASIMIR_ASSEMBLY_GRADIENT_H
#define CASIMIR_ASSEMBLY_GRADIENT_H

#include "base/vec3.h"

/* The derivatives of a number by a rigid motion: by a shift, and by a turn about some centre. */
typedef struct Gradient {
    Vec3 shift, turn;
} Gradient;

/* sum += factor * gradient, whose own centre lies at `arm` from that of the sum. */
static inline void gradient_add(Gradient *sum, double factor, Gradient gradient, Vec3 arm) {
    sum->shift = vec3_step(sum->shift, factor, gradient.shift);
    sum->turn =
        vec3_step(sum->turn, factor, vec3_add(gradient.turn, vec3_cross(arm, gradient.shift)));
}

#endif
