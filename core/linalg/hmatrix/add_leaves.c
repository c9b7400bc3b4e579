#include "linalg/hmatrix/add_leaves.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "linalg/hmatrix/selection.h"

/* The rank that a block's first samples allow for. */
enum { USUAL_RANK = 8 };

/* The part of a leaf, or of its transpose, that falls in one block. */
typedef struct Piece {
    HMatrix *block;
    const LeafBlock *leaf;
    int is_transposed;
    Selection sides[2]; /* of the block */
} Piece;

typedef struct Adding {
    const LeafSink *sink;
    Piece *pieces, next;
    size_t count, capacity;
    atomic_bool failed;
} Adding;

/* The pieces of one block. */
typedef struct Pieces {
    const LeafSink *sink;
    const Piece *begin, *end;
} Pieces;

static bool list_piece(void *context, const HMatrix *block, const Selection sides[2]) {
    Adding *adding = context;
    if (!array_reserve(&adding->pieces, &adding->capacity, adding->count + 1, sizeof(Piece)))
        return false;
    adding->pieces[adding->count++] = (Piece){
        (HMatrix *)block, adding->next.leaf, adding->next.is_transposed, {sides[0], sides[1]}};
    return true;
}

/* Within a block the order is that of the leaves, so sums are the same on every run. */
static int compare_pieces(const void *left, const void *right) {
    const Piece *a = left, *b = right;
    if (a->block != b->block)
        return (uintptr_t)a->block < (uintptr_t)b->block ? -1 : 1;
    return a->leaf != b->leaf ? (a->leaf < b->leaf ? -1 : 1) : a->is_transposed - b->is_transposed;
}

static Matrix piece_factor(const Piece *piece, int side) {
    return matrix_columns(piece->leaf->factors[side ^ piece->is_transposed],
                          piece->sides[side].begin, piece->sides[side].count);
}

/* As they lie in the leaf. */
static Matrix piece_entries(const Piece *piece) {
    const Selection *rows = &piece->sides[piece->is_transposed],
                    *columns = &piece->sides[!piece->is_transposed];
    return matrix_block(piece->leaf->entries, rows->begin, columns->begin, rows->count,
                        columns->count);
}

static void scatter(const Selection *selection, const double *scales, double factor, Matrix from,
                    Matrix to) {
    for (size_t j = 0; j < from.columns; j++) {
        const double *source = matrix_at(from, 0, j);
        double *column = matrix_at(to, 0, j);
        for (size_t i = 0; i < from.rows; i++) {
            size_t row = selection_at(selection, i);
            column[row] += factor * scales[selection->origin + row] * source[i];
        }
    }
}

static bool add_to_entries(const LeafSink *sink, const Piece *piece) {
    const Selection *sides = piece->sides;
    Matrix part = matrix_allocate(sides[0].count, sides[1].count);
    if (!part.data)
        return false;
    if (!piece->leaf->entries.data)
        matrix_multiply(1, piece_factor(piece, 0), TRANSPOSED, piece_factor(piece, 1), AS_IS, 0,
                        part);
    else
        (piece->is_transposed ? matrix_transpose : matrix_copy)(piece_entries(piece), part);
    for (size_t j = 0; j < part.columns; j++) {
        size_t column = selection_at(&sides[1], j);
        scatter(&sides[0], sink->scales[0], sink->scales[1][sides[1].origin + column],
                matrix_columns(part, j, 1), matrix_columns(piece->block->entries, column, 1));
    }
    matrix_destroy(&part);
    return true;
}

/* `room` holds what is given, what is made, and what passes between a leaf's factors. */
static void apply_piece(const LeafSink *sink, const Piece *piece, int to, Matrix scaled,
                        Matrix product, double *room) {
    size_t width = scaled.columns, from_count = piece->sides[!to].count,
           to_count = piece->sides[to].count, rank = piece->leaf->factors[0].rows;
    Matrix given = {room, from_count, width, from_count},
           made = {room + from_count * width, to_count, width, to_count},
           reduced = {made.data + to_count * width, rank, width, rank};
    selection_gather(&piece->sides[!to], scaled, given);
    if (piece->leaf->entries.data) {
        matrix_multiply(1, piece_entries(piece), to == piece->is_transposed ? AS_IS : TRANSPOSED,
                        given, AS_IS, 0, made);
    } else {
        matrix_multiply(1, piece_factor(piece, !to), AS_IS, given, AS_IS, 0, reduced);
        matrix_multiply(1, piece_factor(piece, to), TRANSPOSED, reduced, AS_IS, 0, made);
    }
    scatter(&piece->sides[to], sink->scales[to], 1, made, product);
}

static bool apply_pieces(const void *context, Transpose form, Matrix vectors, Matrix product) {
    const Pieces *pieces = context;
    int to = form == TRANSPOSED;
    size_t rank = 0;
    for (const Piece *piece = pieces->begin; piece < pieces->end; piece++)
        rank = max_size(rank, piece->leaf->factors[0].rows);
    Matrix scaled = matrix_allocate(vectors.rows, vectors.columns),
           room = matrix_allocate(vectors.rows + product.rows + rank, vectors.columns);
    bool ok = scaled.data && room.data;
    if (ok) {
        hmatrix_apply(1, pieces->begin->block, form, vectors, product);
        matrix_copy(vectors, scaled);
        matrix_scale_rows(scaled, pieces->sink->scales[!to] + pieces->begin->sides[!to].origin);
    }
    for (const Piece *piece = pieces->begin; ok && piece < pieces->end; piece++)
        apply_piece(pieces->sink, piece, to, scaled, product, room.data);
    matrix_destroy(&scaled);
    matrix_destroy(&room);
    return ok;
}

/* If this is the first piece of its block, adds them all. */
static void add_to_block(void *context, size_t index, int thread) {
    (void)thread;
    Adding *adding = context;
    Pieces pieces = {adding->sink, &adding->pieces[index], &adding->pieces[index]};
    HMatrix *block = pieces.begin->block;
    if (adding->failed || (index > 0 && pieces.begin[-1].block == block))
        return;
    while (pieces.end < adding->pieces + adding->count && pieces.end->block == block)
        pieces.end++;
    const LinearMap sum = {{block->sizes[0], block->sizes[1]},
                           apply_pieces,
                           &pieces,
                           max_size(block->factors[0].columns, USUAL_RANK)};
    bool ok = block->kind == H_DENSE
                  ? hmatrix_fill(block)
                  : low_rank_find(&sum, adding->sink->truncation, block->factors);
    for (const Piece *piece = pieces.begin; block->kind == H_DENSE && piece < pieces.end; piece++)
        ok = ok && add_to_entries(adding->sink, piece);
    if (!ok)
        adding->failed = true;
}

bool hmatrix_add_leaves(const LeafSink *sink, const BlockMatrix *leaves) {
    Adding adding = {.sink = sink};
    bool ok = !sink->witness || sink->witness(sink->context, leaves);
    for (const LeafBlock *leaf = leaves->leaves; leaf < leaves->leaves + leaves->count; leaf++)
        for (int turn = 0; ok && turn <= leaf->adds_transpose; turn++) {
            const Selection sides[2] = {selection_of(leaf->indices[turn], leaf->counts[turn]),
                                        selection_of(leaf->indices[!turn], leaf->counts[!turn])};
            adding.next = (Piece){.leaf = leaf, .is_transposed = turn};
            ok = selection_visit(sink->matrix, sides, list_piece, &adding);
        }
    if (ok && adding.count > 0) {
        qsort(adding.pieces, adding.count, sizeof(Piece), compare_pieces);
        team_run(sink->team, adding.count, add_to_block, &adding);
    }
    free(adding.pieces);
    return ok && !adding.failed;
}
