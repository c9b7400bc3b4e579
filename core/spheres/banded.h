/* A body's reflection matrix among the waves of a grid, for LANE_COUNT azimuthal orders at once. It
 * is real and symmetric, and zero outside a band. A wave's polarizations are neighbours. */
#ifndef CASIMIR_SPHERES_BANDED_H
#define CASIMIR_SPHERES_BANDED_H

#include <stdbool.h>

#include "spheres/lanes.h"

typedef struct BandedRow {
    size_t first, end; /* of its columns; both ascend from row to row */
    size_t origin;     /* the index in the entries at which its column 0 would be */
} BandedRow;

typedef struct BandShape {
    size_t row_count, entry_count;
    BandedRow *rows; /* owned; NULL if memory ran out */
} BandShape;

/* firsts has, for each wave, the first that it is coupled with; NULL if with itself alone. */
BandShape band_shape_create(const size_t *firsts, size_t wave_count, size_t polarizations);

typedef struct Banded {
    const BandedRow *rows;
    Lanes *entries;
} Banded;

static inline Lanes *banded_at(Banded matrix, size_t row, size_t column) {
    return matrix.entries + matrix.rows[row].origin + column;
}

#endif
