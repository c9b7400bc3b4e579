#include "logdet/saved_bases.h"

#include <stdlib.h>
#include <string.h>

/* After the header come the stacked densities over their scales, as floats, with zeros where a body
 * has fewer. They only point the way, so single precision is plenty. */
typedef struct SavedHeader {
    uint64_t rows, columns;
} SavedHeader;

bool bases_save(const System *system, const Matrix *densities, size_t widest, CasimirBytes *saved) {
    SavedHeader header = {system_size(system), widest};
    saved->size = sizeof header + header.rows * header.columns * sizeof(float);
    saved->data = calloc(1, saved->size);
    if (!saved->data)
        return false;
    memcpy(saved->data, &header, sizeof header);
    float *numbers = (float *)((SavedHeader *)saved->data + 1);
    for (size_t b = 0; b < system->body_count; b++) {
        Matrix x = densities[b];
        for (size_t j = 0; j < x.columns; j++)
            for (size_t i = 0; i < x.rows; i++)
                numbers[j * header.rows + system->offsets[b] + i] =
                    (float)(*matrix_at(x, i, j) / system->own[b]->scales[i]);
    }
    return true;
}

Matrix bases_load(const System *system, CasimirBytes saved) {
    SavedHeader header = {0};
    if (saved.size >= sizeof header)
        memcpy(&header, saved.data, sizeof header);
    size_t rows = system_size(system);
    if (header.rows != rows || header.columns > rows ||
        saved.size != sizeof header + rows * header.columns * sizeof(float))
        return (Matrix){0};
    Matrix block = matrix_create(rows, header.columns);
    const char *next = (const char *)saved.data + sizeof header;
    for (size_t j = 0; block.data && j < block.columns; j++)
        for (size_t b = 0; b < system->body_count; b++)
            for (size_t i = system->offsets[b]; i < system->offsets[b + 1];
                 i++, next += sizeof(float)) {
                float number;
                memcpy(&number, next, sizeof number);
                *matrix_at(block, i, j) =
                    isfinite(number) ? number * system->own[b]->scales[i - system->offsets[b]] : 0;
            }
    return block;
}
