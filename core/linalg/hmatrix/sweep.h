/* Factoring an H-matrix, and solving for one. Both sweep through its columns of blocks, and give
 * the same bits for any number of threads. */
#ifndef CASIMIR_LINALG_HMATRIX_SWEEP_H
#define CASIMIR_LINALG_HMATRIX_SWEEP_H

#include "base/team.h"
#include "linalg/hmatrix/hmatrix.h"
#include "linalg/hmatrix/low_rank.h"

/* Replaces the lower blocks of a quasi-definite matrix by L, where the matrix is L S L^T, but with
 * the leaves on the diagonal inverted. With `excesses`, it is S + the matrix that is factored, and
 * they get L_ii^2 - 1 without cancellation. Gives no message: CASIMIR_NUMERICAL if a pivot has the
 * wrong sign, or CASIMIR_NO_MEMORY. */
CasimirStatus hmatrix_factor(HMatrix *square, double *excesses, Truncation truncation, Team *team);

/* matrix = matrix inv(op(L)). Absent blocks are left out: they may be those right of the others for
 * L^T, and those left of them for L. False if memory ran out. */
bool hmatrix_divide(HMatrix *matrix, const HMatrix *lower, Transpose form, Truncation truncation,
                    Team *team);

#endif
