/* A symmetric matrix as L S L^T, where S is diagonal with entries of 1 and then of -1.
 *
 * The log-determinant needs only S and solves with L. L may be dense, hierarchical or sparse. */
#ifndef CASIMIR_LINALG_FACTOR_H
#define CASIMIR_LINALG_FACTOR_H

#include "linalg/block_matrix.h"
#include "linalg/half_matrix.h"
#include "linalg/hmatrix/hmatrix.h"
#include "linalg/hmatrix/low_rank.h"

typedef struct Factor Factor;

typedef struct FactorOperations {
    /* block = inv(L) block, or inv(L^T) block. */
    void (*solve)(const Factor *factor, Transpose form, Matrix block, Team *team);
    void (*destroy)(Factor *factor);
} FactorOperations;

/* The first member of each kind of factor. */
struct Factor {
    const FactorOperations *operations;
};

/* Takes the matrix. Its leading `positive_rows` must be positive definite, and their Schur
 * complement negative definite: it is quasi-definite, and needs no pivoting (Vanderbei, 1995).
 * Gives CASIMIR_NUMERICAL, with no message, if it is not. */
CasimirStatus dense_factor_create(HalfMatrix *matrix, size_t positive_rows, Team *team,
                                  Factor **factor);
const HalfMatrix *dense_factor_lower(const Factor *factor);

/* The same in single precision, for a positive definite matrix to which the borrowed scales give a
 * unit diagonal. `error` is the share by which rounding changes the energy of a smooth density, as
 * probes measure it. NULL if a pivot is lost, if memory ran out, or if the processor has no loops
 * for it. It serves one caller at a time. */
Factor *single_factor_create(const HalfMatrix *matrix, const double *scales, Team *team,
                             double *error);

/* Like the first, for the lower blocks of a matrix whose rows and columns have been multiplied by
 * the scales. It borrows those, and copies the matrix. Its `lower` is that of the scaled matrix. */
CasimirStatus hierarchical_factor_create(const HMatrix *scaled, const double *scales,
                                         Truncation truncation, Team *team, Factor **factor);
const HMatrix *hierarchical_factor_lower(const Factor *factor);

/* Of a sparse positive definite matrix, given as dense leaves on its diagonal. A row that is zero
 * counts as the identity's. It fails as the above does, and serves one thread at a time. */
CasimirStatus envelope_factor_create(const BlockMatrix *matrix, size_t size, Factor **factor);

static inline void factor_solve(const Factor *factor, Transpose form, Matrix block, Team *team) {
    factor->operations->solve(factor, form, block, team);
}

static inline void factor_destroy(Factor *factor) {
    if (factor)
        factor->operations->destroy(factor);
}

#endif
