/* Products of a cross block with vectors. */
#include "bem/cross_block.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "bem/cluster.h"

/* Columns go through in batches, whose copies stay in the cache. */
enum { BATCH = 96 };

static Matrix take(double **room, size_t rows, size_t columns) {
    Matrix taken = {*room, rows, columns, rows};
    *room += rows * columns;
    return taken;
}

static void apply_piece(const CrossBlock *block, const Piece *piece, Transpose form, double factor,
                        Matrix vectors, Matrix product, double *room) {
    int to = form == TRANSPOSED, from = !to;
    const Cluster *source = &block->spaces[from]->clusters[piece->clusters[from]],
                  *target = &block->spaces[to]->clusters[piece->clusters[to]];
    Matrix given = take(&room, source->unknown_count, vectors.columns),
           made = take(&room, target->unknown_count, vectors.columns);
    cluster_gather(source, vectors, given);
    if (piece->low_rank) {
        Matrix reduced = take(&room, piece->factors[0].rows, vectors.columns);
        matrix_multiply(1, piece->factors[from], AS_IS, given, AS_IS, 0, reduced);
        matrix_multiply(factor, piece->factors[to], TRANSPOSED, reduced, AS_IS, 0, made);
    } else {
        matrix_multiply(factor, piece->entries, form, given, AS_IS, 0, made);
    }
    for (size_t j = 0; j < made.columns; j++) {
        const double *added = matrix_at(made, 0, j);
        double *sums = matrix_at(product, 0, j);
        for (size_t i = 0; i < made.rows; i++)
            sums[target->unknowns[i]] += added[i];
    }
}

bool cross_block_apply(const CrossBlock *block, Transpose form, double factor, Matrix vectors,
                       Matrix product) {
    size_t rank = 0;
    for (size_t i = 0; i < block->count; i++)
        rank = block->pieces[i].factors[0].rows > rank ? block->pieces[i].factors[0].rows : rank;
    double *room =
        malloc(((vectors.rows + product.rows + rank) * min_size(vectors.columns, BATCH) + 1) *
               sizeof *room);
    if (!room)
        return false;
    for (size_t first = 0; first < vectors.columns; first += BATCH) {
        size_t count = min_size(vectors.columns - first, BATCH);
        for (size_t i = 0; i < block->count; i++)
            apply_piece(block, &block->pieces[i], form, factor,
                        matrix_columns(vectors, first, count),
                        matrix_columns(product, first, count), room);
    }
    free(room);
    return true;
}
