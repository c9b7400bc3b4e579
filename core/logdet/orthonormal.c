#include "logdet/orthonormal.h"

#include <lapacke.h>
#include <math.h>

#include "base/numbers.h"

/* The Gram matrix squares the singular values, so rounding hides those below this share. */
static const double GRAM_RANGE = 1e-13;

/* Replaces the block by its left singular vectors, at most `room` of them. */
static bool keep_directions(Matrix *block, double threshold, size_t room) {
    size_t width = block->columns, kept = 0;
    Matrix gram = matrix_create(width, 2 * width + 1), made = matrix_create(block->rows, width);
    bool ok = gram.data && made.data;
    if (ok && width > 0) {
        Matrix vectors = matrix_columns(gram, 0, width), mix = matrix_columns(gram, width, width);
        double *values = matrix_at(gram, 0, 2 * width);
        matrix_multiply(1, *block, TRANSPOSED, *block, AS_IS, 0, vectors);
        ok = matrix_eigen(vectors, true, values);
        double least = max(threshold, GRAM_RANGE * values[width - 1]);
        for (; kept < min_size(width, room) && values[width - 1 - kept] > least; kept++)
            for (size_t i = 0; i < width; i++)
                *matrix_at(mix, i, kept) =
                    *matrix_at(vectors, i, width - 1 - kept) / sqrt(values[width - 1 - kept]);
        matrix_multiply(1, *block, AS_IS, matrix_columns(mix, 0, kept), AS_IS, 0,
                        matrix_columns(made, 0, kept));
        block->columns = kept;
        matrix_copy(matrix_columns(made, 0, kept), *block);
    }
    matrix_destroy(&gram);
    matrix_destroy(&made);
    return ok;
}

/* A second round mends what rounding left of the first; Cholesky keeps the columns' order. */
static bool straighten(Matrix *block) {
    Matrix gram = matrix_create(block->columns, block->columns);
    if (!gram.data)
        return false;
    matrix_multiply(1, *block, TRANSPOSED, *block, AS_IS, 0, gram);
    int failed_at = gram.rows == 0 ? 0
                                   : LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)gram.rows,
                                                         gram.data, (int)gram.rows);
    size_t sound = 0, factored = failed_at > 0 ? (size_t)failed_at - 1 : gram.rows;
    /* A column that lost half its length was rounding noise, as are the weaker ones after it. */
    while (sound != factored && *matrix_at(gram, sound, sound) > 0.5)
        sound++;
    block->columns = sound;
    Matrix factor = matrix_block(gram, 0, 0, sound, sound);
    matrix_invert_lower(factor);
    matrix_apply_lower_to_rows(factor, TRANSPOSED, *block);
    matrix_destroy(&gram);
    return true;
}

bool orthonormal_directions(Matrix basis, Matrix *block, double threshold) {
    return matrix_project_out(basis, *block) &&
           keep_directions(block, threshold, basis.rows - basis.columns) &&
           matrix_project_out(basis, *block) && straighten(block);
}
