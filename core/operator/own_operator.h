/* A scatterer's own block of V. */
#ifndef CASIMIR_OPERATOR_OWN_OPERATOR_H
#define CASIMIR_OPERATOR_OWN_OPERATOR_H

#include "operator/problem.h"

/* The block's size and signs alone. */
OwnBlock own_operator_outline(const Problem *problem, const Scatterer *scatterer);

typedef enum Factoring {
    FACTORING_DENSE,
    FACTORING_DENSE_ROUNDED, /* in single precision, where that is accurate enough */
    FACTORING_DENSE_COPY,    /* the block keeps its matrix too */
    FACTORING_HIERARCHICAL
} Factoring;

/* They fill scatterer->block with its matrix, or with its factor. It must be destroyed whatever the
 * outcome. */
CasimirStatus own_operator_assemble(const Problem *problem, const Scatterer *scatterer,
                                    CasimirError *error);
CasimirStatus own_operator_factor(const Problem *problem, const Scatterer *scatterer,
                                  Factoring factoring, CasimirError *error);

/* Gives an assembled block the factor of its Gram matrix, unless its functions are plain densities.
 */
CasimirStatus own_operator_precondition(const Problem *problem, const Scatterer *scatterer,
                                        CasimirError *error);

#endif
