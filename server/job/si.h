/* The constants that lead from natural units to SI. All are exact (CODATA 2018 and later). */
#ifndef CASIMIR_JOB_SI_H
#define CASIMIR_JOB_SI_H

#include <math.h>

#define HBAR_C_JOULE_METRES (6.62607015e-34 / (2 * M_PI) * 299792458.0)
#define BOLTZMANN_JOULES_PER_KELVIN 1.380649e-23

#endif
