/* The kinds of each tagged object in a job. Every table is in the order of the core's enum, and
 * ends in a row with no name. */
#ifndef CASIMIR_JOB_VOCABULARY_H
#define CASIMIR_JOB_VOCABULARY_H

/* Both count the entry that ends the list. */
enum { VARIANT_MAX_FIELDS = 10, VARIANTS_MAX = 32 };

typedef struct Variant {
    const char *name;
    const char *fields[VARIANT_MAX_FIELDS]; /* beside the tag; ends in NULL */
} Variant;

extern const Variant SHAPE_TYPES[], SWEEP_TYPES[], DISCRETIZATION_TYPES[], QUADRATURE_TYPES[],
    SOLVER_METHODS[];

/* Plain choices, which end in NULL. */
extern const char *const FIELD_NAMES[], *const BOUNDARY_NAMES[], *const SCHEME_NAMES[];

#endif
