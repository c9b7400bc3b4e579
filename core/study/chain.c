/* Doubles: the node; then for each pose its doubt, its number of vectors, and the vectors. */
#include "study/chain.h"

#include <string.h>

#include "base/memory.h"

bool chain_save(const Recycled *poses, size_t count, size_t node, CasimirBytes *saved) {
    size_t length = 1;
    for (size_t i = 0; i < count; i++)
        length += 2 + poses[i].vectors.rows * poses[i].vectors.columns;
    double *next = array_create(length, sizeof *next);
    if (!next)
        return false;
    *saved = (CasimirBytes){next, length * sizeof *next};
    *next++ = (double)node;
    for (size_t i = 0; i < count; i++) {
        Matrix vectors = poses[i].vectors;
        *next++ = poses[i].doubt;
        *next++ = (double)vectors.columns;
        matrix_copy(vectors, (Matrix){next, vectors.rows, vectors.columns, vectors.rows});
        next += vectors.rows * vectors.columns;
    }
    return true;
}

static bool take(CasimirBytes *rest, double *numbers, size_t count) {
    size_t size = count * sizeof *numbers;
    if (!numbers || rest->size < size)
        return false;
    memcpy(numbers, rest->data, size);
    *rest = (CasimirBytes){(char *)rest->data + size, rest->size - size};
    return true;
}

bool chain_load(CasimirBytes saved, size_t node, size_t rows, Recycled *poses, size_t count) {
    double number;
    bool ok = take(&saved, &number, 1) && number == (double)node;
    for (size_t i = 0; ok && i < count; i++) {
        ok = take(&saved, &poses[i].doubt, 1) && take(&saved, &number, 1) && number >= 0 &&
             number <= (double)rows;
        if (ok) {
            poses[i].vectors = matrix_create(rows, (size_t)number);
            ok = take(&saved, poses[i].vectors.data, rows * (size_t)number);
        }
    }
    for (size_t i = 0; !ok && i < count; i++)
        matrix_destroy(&poses[i].vectors);
    return ok;
}
