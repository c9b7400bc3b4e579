#include "linalg/hmatrix/hmatrix.h"

#include "base/memory.h"
#include "base/numbers.h"

/* Clusters are admissible where their balls overlap by less than this share of the smaller radius.
 * Equal squares then are, if they share only a corner. Nearer ones would have twice the rank. */
static const double MOST_OVERLAP = 0.1;

/* A product with a leaf of low rank passes through a square of this side on the stack. */
enum { PASSAGE = 48 };

static size_t child_count(const HMatrix *matrix) {
    return matrix->kind == H_SPLIT ? matrix->counts[0] * matrix->counts[1] : 0;
}

static bool lies_clear_of(const Ball *ball, const DofCluster *cluster) {
    if (ball_gap(ball, &cluster->ball) > -MOST_OVERLAP * ball->radius)
        return true;
    bool is_clear = cluster->child_count > 0 && cluster->ball.radius > ball->radius;
    for (size_t c = 0; is_clear && c < cluster->child_count; c++)
        is_clear = lies_clear_of(ball, &cluster->children[c]);
    return is_clear;
}

/* The rank follows the smaller cluster. The larger one's ball may be a poor picture of it, as on a
 * graded mesh, so its children are asked in its place. */
static bool are_admissible(const DofCluster *a, const DofCluster *b) {
    const DofCluster *small = a->ball.radius < b->ball.radius ? a : b, *large = small == a ? b : a;
    return a != b && lies_clear_of(&small->ball, large);
}

bool hmatrix_create(const DofCluster *rows, const DofCluster *columns, HMatrix *matrix) {
    *matrix = (HMatrix){.kind = are_admissible(rows, columns) ? H_LOW_RANK : H_DENSE,
                        .sizes = {rows->size, columns->size},
                        .positives = {rows->positives, columns->positives},
                        .counts = {1, 1}};
    if (matrix->kind == H_LOW_RANK || (!rows->child_count && !columns->child_count))
        return true;
    size_t counts[2] = {max_size(rows->child_count, 1), max_size(columns->child_count, 1)};
    matrix->children = array_create(counts[0] * counts[1], sizeof(HMatrix));
    if (!matrix->children)
        return false;
    matrix->kind = H_SPLIT;
    matrix->counts[0] = counts[0];
    matrix->counts[1] = counts[1];
    for (size_t i = 0, row = 0; i < counts[0]; row += hmatrix_child(matrix, i++, 0)->sizes[0])
        for (size_t j = 0, column = 0; j < counts[1]; j++) {
            HMatrix *child = hmatrix_child(matrix, i, j);
            if (!hmatrix_create(rows->child_count ? &rows->children[i] : rows,
                                columns->child_count ? &columns->children[j] : columns, child))
                return false;
            child->firsts[0] = row;
            child->firsts[1] = column;
            column += child->sizes[1];
        }
    return true;
}

static bool duplicate(Matrix from, Matrix *to) {
    if (!from.data)
        return true;
    *to = matrix_allocate(from.rows, from.columns);
    if (to->data)
        matrix_copy(from, *to);
    return to->data != NULL;
}

bool hmatrix_copy(const HMatrix *from, HMatrix *to) {
    *to = *from;
    to->entries = to->factors[0] = to->factors[1] = (Matrix){0};
    if (from->kind != H_SPLIT)
        return duplicate(from->entries, &to->entries) &&
               duplicate(from->factors[0], &to->factors[0]) &&
               duplicate(from->factors[1], &to->factors[1]);
    to->children = array_create(child_count(from), sizeof(HMatrix));
    bool ok = to->children != NULL;
    to->kind = ok ? H_SPLIT : H_ABSENT;
    for (size_t c = 0; ok && c < child_count(from); c++)
        ok = hmatrix_copy(&from->children[c], &to->children[c]);
    return ok;
}

void hmatrix_destroy(HMatrix *matrix) {
    for (size_t c = 0; c < child_count(matrix); c++)
        hmatrix_destroy(&matrix->children[c]);
    free(matrix->children);
    matrix_destroy(&matrix->entries);
    matrix_destroy(&matrix->factors[0]);
    matrix_destroy(&matrix->factors[1]);
    matrix->children = NULL;
    matrix->kind = H_ABSENT;
    matrix->counts[0] = matrix->counts[1] = 1;
}

HMatrix hmatrix_of_entries(Matrix entries) {
    return (HMatrix){.kind = H_DENSE,
                     .sizes = {entries.rows, entries.columns},
                     .counts = {1, 1},
                     .entries = entries};
}

HMatrix hmatrix_of_factors(Matrix left, Matrix right) {
    return (HMatrix){.kind = H_LOW_RANK,
                     .sizes = {left.rows, right.rows},
                     .counts = {1, 1},
                     .factors = {left, right}};
}

bool hmatrix_fill(HMatrix *leaf) {
    if (!leaf->entries.data)
        leaf->entries = matrix_create(leaf->sizes[0], leaf->sizes[1]);
    return leaf->entries.data != NULL;
}

double *hmatrix_diagonal(HMatrix *square, size_t index) {
    if (square->kind != H_SPLIT)
        return hmatrix_fill(square) ? matrix_at(square->entries, index, index) : NULL;
    size_t i = square->counts[0] - 1;
    while (hmatrix_child(square, i, i)->firsts[0] > index)
        i--;
    HMatrix *child = hmatrix_child(square, i, i);
    return hmatrix_diagonal(child, index - child->firsts[0]);
}

void hmatrix_keep_triangle(HMatrix *square, Triangle triangle) {
    for (size_t i = 0; square->kind == H_SPLIT && i < square->counts[0]; i++) {
        hmatrix_keep_triangle(hmatrix_child(square, i, i), triangle);
        for (size_t j = i + 1; j < square->counts[1]; j++)
            hmatrix_destroy(triangle == LOWER ? hmatrix_child(square, i, j)
                                              : hmatrix_child(square, j, i));
    }
}

static void swap_sides(size_t pair[2]) {
    size_t held = pair[0];
    pair[0] = pair[1];
    pair[1] = held;
}

static bool transpose_children(HMatrix *matrix) {
    HMatrix *turned = array_create(child_count(matrix), sizeof *turned);
    if (!turned)
        return false;
    bool ok = true;
    for (size_t i = 0; i < matrix->counts[0]; i++)
        for (size_t j = 0; j < matrix->counts[1]; j++) {
            ok &= hmatrix_transpose(hmatrix_child(matrix, i, j));
            turned[j * matrix->counts[0] + i] = *hmatrix_child(matrix, i, j);
        }
    free(matrix->children);
    matrix->children = turned;
    return ok;
}

bool hmatrix_transpose(HMatrix *matrix) {
    if (matrix->kind == H_SPLIT && !transpose_children(matrix))
        return false;
    if (matrix->entries.data) {
        Matrix turned = matrix_allocate(matrix->sizes[1], matrix->sizes[0]);
        if (!turned.data)
            return false;
        matrix_transpose(matrix->entries, turned);
        matrix_destroy(&matrix->entries);
        matrix->entries = turned;
    }
    Matrix left = matrix->factors[0];
    matrix->factors[0] = matrix->factors[1];
    matrix->factors[1] = left;
    swap_sides(matrix->firsts);
    swap_sides(matrix->sizes);
    swap_sides(matrix->positives);
    swap_sides(matrix->counts);
    return true;
}

bool hmatrix_mirror_upper(HMatrix *square) {
    for (size_t j = 0; j < square->entries.columns; j++)
        for (size_t i = 0; i < j; i++)
            *matrix_at(square->entries, j, i) = *matrix_at(square->entries, i, j);
    bool ok = true;
    for (size_t i = 0; ok && square->kind == H_SPLIT && i < square->counts[0]; i++) {
        ok = hmatrix_mirror_upper(hmatrix_child(square, i, i));
        for (size_t j = 0; ok && j < i; j++)
            ok = hmatrix_copy(hmatrix_child(square, j, i), hmatrix_child(square, i, j)) &&
                 hmatrix_transpose(hmatrix_child(square, i, j));
    }
    return ok;
}

void hmatrix_scale(HMatrix *matrix, const double *row_scales, const double *column_scales) {
    for (size_t c = 0; c < child_count(matrix); c++) {
        HMatrix *child = &matrix->children[c];
        hmatrix_scale(child, row_scales + child->firsts[0], column_scales + child->firsts[1]);
    }
    matrix_scale_rows(matrix->factors[0], row_scales);
    matrix_scale_rows(matrix->factors[1], column_scales);
    matrix_scale_rows(matrix->entries, row_scales);
    for (size_t j = 0; j < matrix->entries.columns; j++)
        matrix_scale(matrix_columns(matrix->entries, j, 1), column_scales[j]);
}

static void apply_factors(double alpha, Matrix left, Matrix right, Matrix vectors, Matrix product) {
    double room[PASSAGE * PASSAGE];
    for (size_t r = 0; r < left.columns; r += PASSAGE) {
        size_t rank = min_size(PASSAGE, left.columns - r), width = PASSAGE * PASSAGE / rank;
        for (size_t j = 0; j < vectors.columns; j += width) {
            Matrix reduced = {room, rank, min_size(width, vectors.columns - j), rank};
            matrix_multiply(1, matrix_columns(right, r, rank), TRANSPOSED,
                            matrix_columns(vectors, j, reduced.columns), AS_IS, 0, reduced);
            matrix_multiply(alpha, matrix_columns(left, r, rank), AS_IS, reduced, AS_IS, 1,
                            matrix_columns(product, j, reduced.columns));
        }
    }
}

void hmatrix_apply(double alpha, const HMatrix *matrix, Transpose form, Matrix vectors,
                   Matrix product) {
    int to = form == TRANSPOSED;
    for (size_t c = 0; c < child_count(matrix); c++) {
        const HMatrix *child = &matrix->children[c];
        hmatrix_apply(alpha, child, form, hmatrix_rows_for(child, !to, vectors),
                      hmatrix_rows_for(child, to, product));
    }
    if (matrix->entries.data)
        matrix_multiply(alpha, matrix->entries, form, vectors, AS_IS, 1, product);
    else if (matrix->kind == H_LOW_RANK)
        apply_factors(alpha, matrix->factors[to], matrix->factors[!to], vectors, product);
}

void hmatrix_apply_symmetric(const HMatrix *lower, Matrix vectors, Matrix product) {
    if (lower->kind != H_SPLIT) {
        hmatrix_apply(1, lower, AS_IS, vectors, product);
        return;
    }
    for (size_t i = 0; i < lower->counts[0]; i++) {
        const HMatrix *square = hmatrix_child(lower, i, i);
        hmatrix_apply_symmetric(square, hmatrix_rows_for(square, 0, vectors),
                                hmatrix_rows_for(square, 0, product));
        for (const HMatrix *child = hmatrix_child(lower, i, 0); child < square; child++)
            for (int to = 0; to < 2; to++)
                hmatrix_apply(1, child, to ? TRANSPOSED : AS_IS,
                              hmatrix_rows_for(child, !to, vectors),
                              hmatrix_rows_for(child, to, product));
    }
}

void hmatrix_solve(const HMatrix *lower, Transpose form, Matrix vectors) {
    if (lower->kind != H_SPLIT) {
        matrix_apply_lower(lower->entries, form, vectors);
        return;
    }
    int to = form == TRANSPOSED;
    for (size_t step = 0, count = lower->counts[0]; step < count; step++) {
        size_t i = to ? count - 1 - step : step;
        const HMatrix *square = hmatrix_child(lower, i, i);
        for (size_t j = to ? i + 1 : 0; j < (to ? count : i); j++) {
            const HMatrix *child = to ? hmatrix_child(lower, j, i) : hmatrix_child(lower, i, j);
            hmatrix_apply(-1, child, form, hmatrix_rows_for(child, !to, vectors),
                          hmatrix_rows_for(child, to, vectors));
        }
        hmatrix_solve(square, form, hmatrix_rows_for(square, 0, vectors));
    }
}
