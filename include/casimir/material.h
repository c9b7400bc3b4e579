/* What bodies and the medium around them are made of, for the electromagnetic field.
 *
 * At the imaginary frequency xi,
 *   eps(i xi) = epsilon + plasma^2 / (xi (xi + damping))
 *             + sum of strength / (1 + (xi^2 + xi damping) / resonance^2)
 *             + sum of strength / (1 + xi / relaxation) + the table's part. */
#ifndef CASIMIR_MATERIAL_H
#define CASIMIR_MATERIAL_H

#include <stdbool.h>
#include <stddef.h>

#include "casimir/status.h"

enum { CASIMIR_MAX_LAYERS = 256 };

/* Conduction electrons. A plasma frequency of 0 means none; a damping of 0 is the plasma model. */
typedef struct CasimirDrude {
    double plasma, damping;
} CasimirDrude;

typedef struct CasimirLorentz {
    double strength, resonance, damping;
} CasimirLorentz;

typedef struct CasimirDebye {
    double strength, relaxation;
} CasimirDebye;

typedef enum CasimirTableKind {
    CASIMIR_TABLE_LOSS,     /* Im eps at real frequencies, for the Kramers-Kronig relation */
    CASIMIR_TABLE_IMAGINARY /* eps(i xi) itself; the first frequency may be 0 */
} CasimirTableKind;

/* Measured data. Beside a table, the Drude term holds only below the table's range. */
typedef struct CasimirTable {
    CasimirTableKind kind;
    size_t count;              /* 0: no table */
    const double *frequencies; /* strictly ascending */
    const double *values;
} CasimirTable;

/* All zeros is the vacuum. */
typedef struct CasimirMaterial {
    bool perfect_conductor; /* if so, nothing else is read */
    double epsilon, mu;     /* 0 stands for 1 */
    double frequency_unit;  /* the unit of the frequencies here, as a wavenumber in 1/L; 0 for 1 */
    CasimirDrude drude;
    const CasimirLorentz *lorentz;
    size_t lorentz_count;
    const CasimirDebye *debye;
    size_t debye_count;
    CasimirTable table;
} CasimirMaterial;

/* A coating of a plane. */
typedef struct CasimirLayer {
    const CasimirMaterial *material; /* NULL: a perfect conductor */
    double thickness;
} CasimirLayer;

/* A published model. Its frequencies are in eV: copy the material, and set its frequency_unit to
 * casimir_electronvolt(). */
typedef struct CasimirPreset {
    const char *name, *alias; /* the second may be NULL */
    const char *description, *source;
    CasimirMaterial material;
} CasimirPreset;

/* Static. */
const CasimirPreset *casimir_presets(size_t *count);

/* 1 eV as a wavenumber in 1/L, where L is this many metres. */
double casimir_electronvolt(double metres);

/* Refuses what no passive material has. Error pointers are relative to the material. */
CasimirStatus casimir_material_check(const CasimirMaterial *material, CasimirError *error);

/* eps(i xi) at frequencies xi >= 0 in the material's own unit. Infinite where it conducts. */
CasimirStatus casimir_material_epsilon(const CasimirMaterial *material, size_t count,
                                       const double *frequencies, double *epsilons,
                                       CasimirError *error);

#endif
