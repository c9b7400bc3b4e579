#include "study/axis.h"

#include <math.h>

static const Axis IMAGINARY_AXIS = {.decays = true,
                                    .decays_per_element = 10,
                                    .radians_per_element = INFINITY,
                                    .error_factor = 1,
                                    .integral_cost = 1,
                                    .algebra_cost = 1,
                                    .own_bytes = 1,
                                    .other_bytes = 1};

static const Axis REAL_AXIS = {.decays = false,
                               .decays_per_element = INFINITY,
                               .radians_per_element = 3,
                               .error_factor = 20,
                               .integral_cost = 3,
                               .algebra_cost = 8,
                               .own_bytes = 6,
                               .other_bytes = 3};

const Axis *axis_of(const CasimirSettings *settings) {
    return settings->real_wavenumbers ? &REAL_AXIS : &IMAGINARY_AXIS;
}
