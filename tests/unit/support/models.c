#include "models.h"

const CasimirMaterial DRUDE_GOLD = {.frequency_unit = ELECTRONVOLT, .drude = {9, 0.035}};

const CasimirMaterial PLASMA_GOLD = {.frequency_unit = ELECTRONVOLT, .drude = {9, 0}};

const CasimirMaterial SILICON = {.epsilon = 1.035,
                                 .frequency_unit = ELECTRONVOLT,
                                 .lorentz = (const CasimirLorentz[]){{10.835, 4.34, 0}},
                                 .lorentz_count = 1};

const CasimirMaterial SILICA = {.frequency_unit = ELECTRONVOLT,
                                .lorentz = (const CasimirLorentz[]){{1.7, 0.12, 0}, {1.1, 13.4, 0}},
                                .lorentz_count = 2};

const CasimirMaterial DENSE_LIQUID = {.frequency_unit = ELECTRONVOLT,
                                      .lorentz =
                                          (const CasimirLorentz[]){{3, 0.36, 0}, {1.34, 8.5, 0}},
                                      .lorentz_count = 2};

const CasimirMaterial POLAR_LIQUID = {
    .frequency_unit = ELECTRONVOLT,
    .lorentz = (const CasimirLorentz[]){{2.2, 0.05, 0.03}, {0.78, 12, 0}},
    .lorentz_count = 2,
    .debye = (const CasimirDebye[]){{74, 7e-5}},
    .debye_count = 1};
