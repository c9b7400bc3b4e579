/* A block of low rank, found from its products with a few vectors. */
#ifndef CASIMIR_LINALG_HMATRIX_LOW_RANK_H
#define CASIMIR_LINALG_HMATRIX_LOW_RANK_H

#include "linalg/matrix.h"

/* A block may be changed by `relative` times its Frobenius norm, or times `least_norm` if that is
 * greater. */
typedef struct Truncation {
    double relative, least_norm;
} Truncation;

typedef struct LinearMap {
    size_t sizes[2];
    /* Adds op(map) vectors to a zeroed product. False if memory ran out. */
    bool (*apply)(const void *context, Transpose form, Matrix vectors, Matrix product);
    const void *context;
    size_t likely_rank;
} LinearMap;

/* Replaces the owned factors, which the map may read, by those for which it is about factors[0]
 * factors[1]^T. They have no data at rank 0. False if memory ran out. */
bool low_rank_find(const LinearMap *map, Truncation truncation, Matrix factors[2]);

#endif
