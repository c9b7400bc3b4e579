/* The distinct integrals of a form. Terms that differ only in their coefficients, parts and scales
 * share one. Of twin parts the first stands for both; other parts must not have a trace in common.
 */
#ifndef CASIMIR_ASSEMBLY_INTEGRALS_H
#define CASIMIR_ASSEMBLY_INTEGRALS_H

#include "assembly/backend/pair_loops.h"
#include "space/space.h"

typedef struct Integrals {
    int count, of_terms[MAX_TERMS];
    Integral items[MAX_TERMS];
    int matrix_count, first_matrices[MAX_TERMS]; /* of their moments */
    /* A term for each, with the coefficient 1. Each side has one field for each of its traces, with
     * the scale 1 on the families that any term needs. */
    Form bare;
} Integrals;

void integrals_list(const Form *form, const Side sides[2], Integrals *integrals);

/* Sets the job's integrals and potentials. */
void integrals_plan_products(const Integrals *integrals, ProductJob *job);

#endif
