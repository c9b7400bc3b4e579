/* A material as a job gives it (docs/materials.md). */
#ifndef CASIMIR_JOB_MATERIAL_H
#define CASIMIR_JOB_MATERIAL_H

#include "casimir/material.h"

enum { JOB_MAX_MATERIALS = 1000, JOB_MAX_TERMS = 1000 /* of one kind, in one material */ };

typedef struct JobMaterial {
    CasimirMaterial spec; /* in eV */
    const char *name;     /* a preset's, a key of "materials", or the JSON Pointer of its place */
    const char *description, *source; /* NULL if not known */
    const double *table_real;         /* beside a table of the loss, Re eps at each frequency */
    bool is_formula;                  /* its file gave a Sellmeier fit */
    bool is_used;
} JobMaterial;

/* By its name or its alias, in any letter case; NULL if there is none. */
const CasimirPreset *find_preset(const char *name);
JobMaterial job_material_of_preset(const CasimirPreset *preset);

/* Whether it varies with frequency, and so needs a length unit. */
static inline bool material_disperses(const CasimirMaterial *spec) {
    return spec->drude.plasma > 0 || spec->lorentz_count || spec->debye_count || spec->table.count;
}

#endif
