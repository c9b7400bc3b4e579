/* The amplitudes with which a space's functions radiate evanescent plane waves, as data.
 *
 * A wave is exp(i q . x - w z), with w^2 = q^2 + kappa^2. Its amplitude in each polarization is a
 * sum of complex multiples of the integrals of fields against it. */
#ifndef CASIMIR_ASSEMBLY_WAVE_FORM_H
#define CASIMIR_ASSEMBLY_WAVE_FORM_H

#include <complex.h>

#include "assembly/form.h"

typedef enum Polarization { POLARIZATION_TE, POLARIZATION_TM, POLARIZATION_COUNT } Polarization;

typedef enum WaveProjection {
    WAVE_SCALAR, /* a scalar field, times q / w */
    WAVE_ALONG,  /* a vector's component along q, times kappa / w */
    WAVE_ACROSS  /* its component along z x q */
} WaveProjection;

typedef struct WaveTerm {
    Polarization polarization;
    double complex coefficient;
    int field;
    WaveProjection projection;
} WaveTerm;

typedef struct WaveForm {
    Form fields; /* joins each field to itself */
    int term_count;
    WaveTerm terms[MAX_TERMS];
} WaveForm;

void wave_form_begin(WaveForm *form, double kappa);
void wave_form_add(WaveForm *form, Polarization polarization, double complex coefficient,
                   Field field, WaveProjection projection);

#endif
