#include "linalg/block_matrix.h"

#include "base/memory.h"
#include "base/numbers.h"

/* Columns go through in batches, whose copies stay in the cache. */
enum { BATCH = 96 };

static Matrix take(double **room, size_t rows, size_t columns) {
    Matrix taken = {*room, rows, columns, rows};
    *room += rows * columns;
    return taken;
}

static void apply_leaf(const LeafBlock *leaf, Transpose form, Matrix vectors, Matrix product,
                       double *room) {
    int to = form == TRANSPOSED, from = !to;
    Matrix given = take(&room, leaf->counts[from], vectors.columns),
           made = take(&room, leaf->counts[to], vectors.columns);
    matrix_gather_rows(vectors, leaf->indices[from], given);
    if (leaf->entries.data) {
        matrix_multiply(1, leaf->entries, form, given, AS_IS, 0, made);
    } else {
        Matrix reduced = take(&room, leaf->factors[0].rows, vectors.columns);
        matrix_multiply(1, leaf->factors[from], AS_IS, given, AS_IS, 0, reduced);
        matrix_multiply(1, leaf->factors[to], TRANSPOSED, reduced, AS_IS, 0, made);
    }
    for (size_t j = 0; j < made.columns; j++) {
        const double *added = matrix_at(made, 0, j);
        double *sums = matrix_at(product, 0, j);
        for (size_t i = 0; i < made.rows; i++)
            sums[leaf->indices[to][i]] += added[i];
    }
}

bool block_matrix_apply(const BlockMatrix *matrix, Transpose form, Matrix vectors, Matrix product) {
    size_t rank = 0;
    for (size_t i = 0; i < matrix->count; i++)
        rank = max_size(rank, matrix->leaves[i].factors[0].rows);
    double *room =
        malloc(((vectors.rows + product.rows + rank) * min_size(vectors.columns, BATCH) + 1) *
               sizeof *room);
    if (!room)
        return false;
    for (size_t first = 0; first < vectors.columns; first += BATCH) {
        size_t count = min_size(vectors.columns - first, BATCH);
        for (const LeafBlock *leaf = matrix->leaves; leaf < matrix->leaves + matrix->count; leaf++)
            for (int turn = 0; turn <= leaf->adds_transpose; turn++)
                apply_leaf(leaf, (form == TRANSPOSED) != turn ? TRANSPOSED : AS_IS,
                           matrix_columns(vectors, first, count),
                           matrix_columns(product, first, count), room);
    }
    free(room);
    return true;
}

void block_matrix_destroy(BlockMatrix *matrix) {
    for (size_t i = 0; i < matrix->count; i++) {
        matrix_destroy(&matrix->leaves[i].entries);
        matrix_destroy(&matrix->leaves[i].factors[0]);
        matrix_destroy(&matrix->leaves[i].factors[1]);
    }
    free(matrix->leaves);
    *matrix = (BlockMatrix){0};
}
