#include "linalg/hmatrix/update.h"

#include "base/memory.h"
#include "base/numbers.h"

/* A sum of at most this rank is handed on as it is. */
enum { UNTRUNCATED_RANK = 32 };

/* The side of the right factor that the product's columns come from. */
static int outer_side(const Update *update) {
    return update->right_form == AS_IS;
}

static BlockProduct product_of_children(const Update *update, BlockProduct product, size_t row,
                                        size_t inner, size_t column) {
    return (BlockProduct){hmatrix_child(product.left, row, inner),
                          outer_side(update) ? hmatrix_child(product.right, inner, column)
                                             : hmatrix_child(product.right, column, inner)};
}

/* SIZE_MAX unless one of its factors is of low rank. */
static size_t rank_of(BlockProduct product) {
    return min_size(product.left->kind == H_LOW_RANK ? product.left->factors->columns : SIZE_MAX,
                    product.right->kind == H_LOW_RANK ? product.right->factors->columns : SIZE_MAX);
}

bool update_add(Update *update, BlockProduct product) {
    if (hmatrix_is_zero(product.left) || hmatrix_is_zero(product.right))
        return true;
    if (update->block->kind == H_DENSE && rank_of(product) == SIZE_MAX &&
        product.left->kind == H_SPLIT) {
        for (size_t inner = 0; inner < product.left->counts[1]; inner++)
            if (!update_add(update, product_of_children(update, product, 0, inner, 0)))
                return false;
        return true;
    }
    if (!array_reserve(&update->products, &update->capacity, update->count + 1, sizeof product))
        return false;
    update->products[update->count++] = product;
    return true;
}

bool update_inherit(const Update *parent, size_t row, size_t column, Update *child) {
    *child = (Update){.block = hmatrix_child(parent->block, row, column),
                      .right_form = parent->right_form,
                      .is_signed = parent->is_signed};
    for (int side = 0; side < 2 && parent->sum[0].columns; side++)
        child->sum[side] = hmatrix_rows_for(child->block, side, parent->sum[side]);
    for (const BlockProduct *p = parent->products; p < parent->products + parent->count; p++)
        for (size_t inner = 0; inner < p->left->counts[1]; inner++)
            if (!update_add(child, product_of_children(parent, *p, row, inner, column)))
                return false;
    return true;
}

static size_t inner_positives(const Update *update, BlockProduct product) {
    return update->is_signed ? product.left->positives[1] : product.left->sizes[1];
}

/* result += one factor of the product, S, and vectors on the side that the factors share. */
static bool apply_factor(const Update *update, BlockProduct product, int to, Matrix vectors,
                         Matrix result) {
    size_t positives = inner_positives(update, product);
    Matrix mixed = {0};
    if (positives > 0 && positives < vectors.rows) {
        mixed = matrix_allocate(vectors.rows, vectors.columns);
        if (!mixed.data)
            return false;
        matrix_copy(vectors, mixed);
        matrix_scale(matrix_rows(mixed, positives, vectors.rows - positives), -1);
    }
    hmatrix_apply(positives ? 1 : -1, to ? product.right : product.left,
                  to && outer_side(update) ? TRANSPOSED : AS_IS, mixed.data ? mixed : vectors,
                  result);
    matrix_destroy(&mixed);
    return true;
}

/* Writes a product of low rank as terms[0] terms[1]^T, into zeros. */
static bool write_terms(const Update *update, BlockProduct product, const Matrix terms[2]) {
    int thin = !(product.left->kind == H_LOW_RANK &&
                 product.left->factors->columns == terms[0].columns),
        outer = thin ? outer_side(update) : 0;
    const Matrix *factors = (thin ? product.right : product.left)->factors;
    matrix_copy(factors[outer], terms[thin]);
    return apply_factor(update, product, !thin, factors[!outer], terms[!thin]);
}

/* Moves the products of low rank into the sum. *widest gets the greatest rank of its parts. */
static bool gather_terms(Update *update, size_t *widest) {
    size_t inherited = *widest = update->sum[0].columns, rank = inherited, kept = 0;
    for (size_t p = 0; p < update->count; p++)
        rank += rank_of(update->products[p]) < SIZE_MAX ? rank_of(update->products[p]) : 0;
    if (rank == inherited)
        return true;
    for (int side = 0; side < 2; side++) {
        Matrix all = matrix_create(update->block->sizes[side], rank);
        if (all.data)
            matrix_copy(update->sum[side], all);
        update->sum[side] = all;
    }
    update->owns_sum = true;
    bool ok = update->sum[0].data && update->sum[1].data;
    for (size_t p = 0, at = inherited; ok && p < update->count; p++) {
        size_t width = rank_of(update->products[p]);
        if (width == SIZE_MAX) {
            update->products[kept++] = update->products[p];
            continue;
        }
        ok = write_terms(update, update->products[p],
                         (const Matrix[]){matrix_columns(update->sum[0], at, width),
                                          matrix_columns(update->sum[1], at, width)});
        at += width;
        *widest = max_size(*widest, width);
    }
    update->count = kept;
    return ok;
}

static void subtract_dense(const Update *update, BlockProduct product, Matrix entries) {
    size_t positives = inner_positives(update, product);
    for (int negative = 0; negative < 2; negative++) {
        size_t first = negative ? positives : 0,
               count = negative ? product.left->sizes[1] - positives : positives;
        if (count > 0)
            matrix_multiply(negative ? 1 : -1, matrix_columns(product.left->entries, first, count),
                            AS_IS,
                            (outer_side(update) ? matrix_rows : matrix_columns)(
                                product.right->entries, first, count),
                            update->right_form, 1, entries);
    }
}

static bool settle_dense(const Update *update) {
    if (!hmatrix_fill(update->block))
        return false;
    if (update->sum[0].columns)
        matrix_multiply(-1, update->sum[0], AS_IS, update->sum[1], TRANSPOSED, 1,
                        update->block->entries);
    for (size_t p = 0; p < update->count; p++)
        subtract_dense(update, update->products[p], update->block->entries);
    return true;
}

static bool apply_sum(const void *context, Transpose form, Matrix vectors, Matrix product) {
    const Update *update = context;
    int to = form == TRANSPOSED;
    Matrix reduced = matrix_allocate(update->sum[0].columns, vectors.columns);
    if (!reduced.data)
        return false;
    if (reduced.rows > 0) {
        matrix_multiply(1, update->sum[!to], TRANSPOSED, vectors, AS_IS, 0, reduced);
        matrix_multiply(1, update->sum[to], AS_IS, reduced, AS_IS, 1, product);
    }
    matrix_destroy(&reduced);
    return true;
}

/* For a block of low rank, less its whole update. The product comes zeroed. */
static bool apply_updated(const void *context, Transpose form, Matrix vectors, Matrix product) {
    const Update *update = context;
    int to = form == TRANSPOSED;
    bool ok = apply_sum(update, form, vectors, product);
    for (const BlockProduct *p = update->products; ok && p < update->products + update->count;
         p++) {
        Matrix inner = matrix_create(p->left->sizes[1], vectors.columns);
        if (!inner.data)
            return false;
        hmatrix_apply(1, to ? p->left : p->right, to ? TRANSPOSED : update->right_form, vectors,
                      inner);
        ok = apply_factor(update, *p, to, inner, product);
        matrix_destroy(&inner);
    }
    matrix_scale(product, -1);
    hmatrix_apply(1, update->block, form, vectors, product);
    return ok;
}

bool update_settle(Update *update, Truncation truncation) {
    HMatrix *block = update->block;
    size_t widest;
    if (!gather_terms(update, &widest))
        return false;
    if (update->count == 0 && update->sum[0].columns == 0)
        return true;
    if (block->kind == H_DENSE)
        return settle_dense(update);
    LinearMap map = {{block->sizes[0], block->sizes[1]},
                     block->kind == H_SPLIT ? apply_sum : apply_updated,
                     update,
                     max_size(min_size(widest, UNTRUNCATED_RANK), block->factors[0].columns)};
    if (block->kind == H_LOW_RANK)
        return low_rank_find(&map, truncation, block->factors);
    return !update->owns_sum || update->sum[0].columns <= UNTRUNCATED_RANK ||
           low_rank_find(&map, truncation, update->sum);
}

void update_destroy(Update *update) {
    for (int side = 0; update->owns_sum && side < 2; side++)
        matrix_destroy(&update->sum[side]);
    free(update->products);
    *update = (Update){0};
}
