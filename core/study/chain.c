/* Doubles: the node; then for each pose its subspace_change, the rows and the number of its
 * vectors, and the vectors. */
#include "study/chain.h"

#include <string.h>

#include "base/memory.h"

bool chain_save(const Recycled *poses, size_t count, size_t node, CasimirBytes *saved) {
    size_t length = 1;
    for (size_t i = 0; i < count; i++)
        length += 3 + poses[i].vectors.rows * poses[i].vectors.columns;
    double *next = array_create(length, sizeof *next);
    if (!next)
        return false;
    *saved = (CasimirBytes){next, length * sizeof *next};
    *next++ = (double)node;
    for (size_t i = 0; i < count; i++) {
        Matrix vectors = poses[i].vectors;
        *next++ = poses[i].subspace_change;
        *next++ = (double)vectors.rows;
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

bool chain_load(CasimirBytes saved, size_t node, size_t most_rows, Recycled *poses, size_t count) {
    double number;
    bool ok = take(&saved, &number, 1) && number == (double)node;
    for (size_t i = 0; ok && i < count; i++) {
        double sizes[2];
        ok = take(&saved, &poses[i].subspace_change, 1) && take(&saved, sizes, 2) &&
             sizes[1] >= 0 && sizes[1] <= sizes[0] && sizes[0] <= (double)most_rows;
        if (ok) {
            Matrix vectors = poses[i].vectors = matrix_create((size_t)sizes[0], (size_t)sizes[1]);
            ok = take(&saved, vectors.data, vectors.rows * vectors.columns);
        }
    }
    for (size_t i = 0; !ok && i < count; i++)
        matrix_destroy(&poses[i].vectors);
    return ok;
}
