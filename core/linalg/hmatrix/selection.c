#include "linalg/hmatrix/selection.h"

void selection_gather(const Selection *selection, Matrix from, Matrix to) {
    for (size_t j = 0; j < to.columns; j++) {
        const double *source = matrix_at(from, 0, j);
        double *column = matrix_at(to, 0, j);
        for (size_t i = 0; i < to.rows; i++)
            column[i] = source[selection_at(selection, i)];
    }
}

static size_t count_below(const Selection *selection, size_t index) {
    size_t low = 0, high = selection->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (selection_at(selection, middle) < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static Selection within(const Selection *selection, const HMatrix *child, int side) {
    size_t begin = count_below(selection, child->firsts[side]),
           end = count_below(selection, child->firsts[side] + child->sizes[side]);
    return (Selection){selection->indices, selection->begin + begin, end - begin,
                       selection->origin + child->firsts[side]};
}

bool selection_visit(const HMatrix *matrix, const Selection sides[2],
                     bool (*visit)(void *context, const HMatrix *leaf, const Selection sides[2]),
                     void *context) {
    if (matrix->kind == H_ABSENT || sides[0].count == 0 || sides[1].count == 0)
        return true;
    if (matrix->kind != H_SPLIT)
        return visit(context, matrix, sides);
    for (size_t c = 0; c < matrix->counts[0] * matrix->counts[1]; c++) {
        const HMatrix *child = &matrix->children[c];
        const Selection parts[2] = {within(&sides[0], child, 0), within(&sides[1], child, 1)};
        if (!selection_visit(child, parts, visit, context))
            return false;
    }
    return true;
}

typedef struct Multiplying {
    int side;
    Matrix factor, product;
} Multiplying;

static bool multiply_entries(const HMatrix *leaf, const Selection sides[2], int side, Matrix factor,
                             Matrix product) {
    Matrix part = matrix_allocate(sides[0].count, sides[1].count);
    if (!part.data)
        return false;
    for (size_t j = 0; j < part.columns; j++)
        selection_gather(&sides[0], matrix_columns(leaf->entries, selection_at(&sides[1], j), 1),
                         matrix_columns(part, j, 1));
    if (factor.data)
        matrix_multiply(1, factor, AS_IS, part, side ? AS_IS : TRANSPOSED, 1, product);
    else
        matrix_transpose(part, product);
    matrix_destroy(&part);
    return true;
}

static bool multiply_factors(const HMatrix *leaf, const Selection sides[2], int side, Matrix factor,
                             Matrix product) {
    size_t rank = leaf->factors[0].columns;
    Matrix parts[2] = {matrix_allocate(sides[0].count, rank),
                       matrix_allocate(sides[1].count, rank)},
           reduced = matrix_allocate(factor.rows, rank);
    bool ok = parts[0].data && parts[1].data && reduced.data;
    if (ok) {
        selection_gather(&sides[0], leaf->factors[0], parts[0]);
        selection_gather(&sides[1], leaf->factors[1], parts[1]);
        if (factor.data)
            matrix_multiply(1, factor, AS_IS, parts[!side], AS_IS, 0, reduced);
        matrix_multiply(1, factor.data ? reduced : parts[!side], AS_IS, parts[side], TRANSPOSED, 1,
                        product);
    }
    matrix_destroy(&parts[0]);
    matrix_destroy(&parts[1]);
    matrix_destroy(&reduced);
    return ok;
}

static bool multiply_leaf(void *context, const HMatrix *leaf, const Selection sides[2]) {
    const Multiplying *m = context;
    const Selection *to = &sides[m->side], *from = &sides[!m->side];
    Matrix factor = m->factor, product = matrix_columns(m->product, to->begin, to->count);
    if (factor.data)
        factor = matrix_columns(factor, from->begin, from->count);
    else
        product = matrix_rows(product, from->begin, from->count);
    return hmatrix_is_zero(leaf) || (leaf->kind == H_DENSE ? multiply_entries : multiply_factors)(
                                        leaf, sides, m->side, factor, product);
}

bool selection_multiply(const HMatrix *matrix, const Selection sides[2], int side, Matrix factor,
                        Matrix product) {
    matrix_clear(product);
    return selection_visit(matrix, sides, multiply_leaf, &(Multiplying){side, factor, product});
}
