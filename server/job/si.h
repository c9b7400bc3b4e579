/* The constants that lead from natural units to SI. All are exact (CODATA 2018 and later). */
#ifndef CASIMIR_JOB_SI_H
#define CASIMIR_JOB_SI_H

#include <math.h>

#include "casimir/material.h"

#define HBAR_C_JOULE_METRES (6.62607015e-34 / (2 * M_PI) * 299792458.0)
#define BOLTZMANN_JOULES_PER_KELVIN 1.380649e-23
#define RAD_PER_S_PER_EV casimir_electronvolt(299792458.0)
#define HC_EV_METRES (2 * M_PI / casimir_electronvolt(1))

#endif
