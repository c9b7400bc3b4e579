#include "spheres/banded.h"

#include "base/memory.h"

BandShape band_shape_create(const size_t *firsts, size_t wave_count, size_t polarizations) {
    BandShape shape = {.row_count = wave_count * polarizations};
    shape.rows = array_create(shape.row_count, sizeof(BandedRow));
    for (size_t row = 0, end = 0; shape.rows && row < shape.row_count; row++) {
        size_t wave = row / polarizations, first = (firsts ? firsts[wave] : wave) * polarizations;
        while (end < wave_count && (firsts ? firsts[end] : end) <= wave)
            end++;
        shape.rows[row] = (BandedRow){first, end * polarizations, shape.entry_count - first};
        shape.entry_count += end * polarizations - first;
    }
    return shape;
}
