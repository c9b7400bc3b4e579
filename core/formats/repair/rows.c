#include "formats/repair/rows.h"

#include <string.h>

#include "base/memory.h"
#include "base/sets.h"
#include "base/table.h"

uint32_t *link_equal_rows(const uint32_t *rows, size_t count, size_t width, size_t range) {
    uint32_t *order = sets_create(count), *spare = array_create(count, sizeof *spare);
    uint32_t *starts = array_create(range + 1, sizeof *starts), *ring = NULL;
    if (!order || !spare || !starts)
        goto done;
    /* A radix sort with one column for a digit. */
    for (size_t column = width; column-- > 0;) {
        memset(starts, 0, (range + 1) * sizeof *starts);
        for (size_t i = 0; i < count; i++)
            starts[rows[i * width + column] + 1]++;
        for (size_t value = 0; value < range; value++)
            starts[value + 1] += starts[value];
        for (size_t i = 0; i < count; i++)
            spare[starts[rows[order[i] * width + column]]++] = order[i];
        uint32_t *sorted = spare;
        spare = order;
        order = sorted;
    }
    ring = spare;
    spare = NULL;
    for (size_t i = 0, first = 0; i < count; i++) {
        bool continues = i + 1 < count;
        for (size_t column = 0; continues && column < width; column++)
            continues = rows[order[i] * width + column] == rows[order[i + 1] * width + column];
        ring[order[i]] = order[continues ? i + 1 : first];
        if (!continues)
            first = i + 1;
    }
done:
    free(order);
    free(spare);
    free(starts);
    return ring;
}

size_t least_indices(const uint32_t *indices, size_t count, uint32_t *row, size_t width) {
    size_t distinct = 0;
    for (size_t column = 0; column < width; column++) {
        uint32_t least = NO_INDEX;
        for (size_t i = 0; i < count; i++)
            if (indices[i] < least && (!column || indices[i] > row[column - 1]))
                least = indices[i];
        distinct += least != NO_INDEX;
        row[column] = least == NO_INDEX && column ? row[column - 1] : least;
    }
    return distinct;
}
