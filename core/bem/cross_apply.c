/* Products of a cross block with vectors. */
#include "bem/cross_block.h"

#include "base/memory.h"
#include "base/numbers.h"

Matrix cluster_rows(const Cluster *cluster, Matrix vectors) {
    Matrix rows = matrix_create(cluster->unknown_count, vectors.columns);
    for (size_t j = 0; rows.data && j < rows.columns; j++)
        for (size_t i = 0; i < rows.rows; i++)
            *matrix_at(rows, i, j) = *matrix_at(vectors, cluster->unknowns[i], j);
    return rows;
}

static bool apply_piece(const CrossBlock *block, const Piece *piece, Transpose form, double factor,
                        Matrix vectors, Matrix product) {
    int to = form == TRANSPOSED, from = !to;
    const Cluster *target = &block->spaces[to]->clusters[piece->clusters[to]];
    Matrix given = cluster_rows(&block->spaces[from]->clusters[piece->clusters[from]], vectors);
    Matrix reduced = matrix_create(piece->factors[0].rows, vectors.columns);
    Matrix made = matrix_create(target->unknown_count, vectors.columns);
    bool ok = given.data && reduced.data && made.data;
    if (ok && piece->low_rank) {
        matrix_multiply(1, piece->factors[from], AS_IS, given, AS_IS, 0, reduced);
        matrix_multiply(factor, piece->factors[to], TRANSPOSED, reduced, AS_IS, 1, made);
    } else if (ok) {
        matrix_multiply(factor, piece->entries, form, given, AS_IS, 1, made);
    }
    for (size_t j = 0; ok && j < made.columns; j++)
        for (size_t i = 0; i < made.rows; i++)
            *matrix_at(product, target->unknowns[i], j) += *matrix_at(made, i, j);
    matrix_destroy(&given);
    matrix_destroy(&reduced);
    matrix_destroy(&made);
    return ok;
}

bool cross_block_apply(const CrossBlock *block, Transpose form, double factor, Matrix vectors,
                       Matrix product) {
    for (size_t i = 0; i < block->count; i++)
        if (!apply_piece(block, &block->pieces[i], form, factor, vectors, product))
            return false;
    return true;
}
