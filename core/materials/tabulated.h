/* A table's part of eps(ik), with the Drude term that continues it below its range. */
#ifndef CASIMIR_MATERIALS_TABULATED_H
#define CASIMIR_MATERIALS_TABULATED_H

#include "casimir/material.h"

typedef struct Tabulated Tabulated;

/* Of a checked table. Its frequencies are multiplied by `unit`; the Drude term is in wavenumbers
 * already. NULL if memory ran out. */
Tabulated *tabulated_create(const CasimirTable *table, double unit, CasimirDrude drude);
void tabulated_destroy(Tabulated *tabulated);

/* k >= 0; with a Drude term, k > 0. */
double tabulated_susceptibility(const Tabulated *tabulated, double k);

static inline double drude_susceptibility(CasimirDrude drude, double k) {
    return drude.plasma > 0 ? drude.plasma / k * (drude.plasma / (k + drude.damping)) : 0;
}

#endif
