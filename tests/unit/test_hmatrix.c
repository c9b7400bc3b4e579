/* The arithmetic of H-matrices against that of dense ones. */
#include "support/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "linalg/half_matrix.h"
#include "linalg/hmatrix/add_leaves.h"
#include "linalg/hmatrix/selection.h"
#include "linalg/hmatrix/sweep.h"
#include "logdet/factor_error.h"

/* Points on a line. The first PART are positive, and the rest lie among them and are negative. */
enum { PART = 210, SIZE = PART + 130, LEAF = 24 };
static const Truncation TIGHT = {1e-9, 0};

static double place(size_t i) {
    return i < PART ? (double)i : 1.6 * (double)(i - PART) + 0.3;
}

static double sign(size_t i) {
    return i < PART ? 1 : -1;
}

static double entry(size_t i, size_t j) {
    double r = place(i) - place(j);
    return sign(i) == sign(j) ? sign(i) / sqrt(r * r + 0.3) : 0.4 * sign(i) * r / (r * r + 1);
}

static Matrix drawn(size_t rows, size_t columns, uint64_t seed) {
    Matrix m = matrix_create(rows, columns);
    for (size_t i = 0; i < rows * columns; i++)
        m.data[i] = random_centred(&seed);
    return m;
}

static void assert_alike(Matrix actual, Matrix expected, double tolerance) {
    for (size_t j = 0; j < actual.columns; j++)
        for (size_t i = 0; i < actual.rows; i++)
            assert_near(*matrix_at(actual, i, j), *matrix_at(expected, i, j), tolerance);
}

/* Into unequal halves, so that leaves lie at many depths. */
static void split(size_t first, size_t size, DofCluster *made, DofCluster **next) {
    double from = place(first), to = place(first + size - 1);
    DofCluster *halves = *next;
    *made = (DofCluster){size,
                         first < PART ? size : 0,
                         {{(from + to) / 2, 0, 0}, (to - from) / 2 + 2},
                         size > LEAF ? 2 : 0,
                         halves};
    *next += made->child_count;
    if (made->child_count) {
        split(first, size / 3, &halves[0], next);
        split(first + size / 3, size - size / 3, &halves[1], next);
    }
}

typedef struct Bench {
    DofCluster clusters[SIZE];
    Matrix dense;
    HMatrix matrix;
} Bench;

/* The matrix comes as a leaf of rank 1 on every third row, and one dense leaf for the rest. */
static void bench_make(Bench *bench, Team *team) {
    DofCluster *next = bench->clusters + 3;
    bench->clusters[0] = (DofCluster){SIZE, PART, {{105, 0, 0}, 107}, 2, bench->clusters + 1};
    split(0, PART, &bench->clusters[1], &next);
    split(PART, SIZE - PART, &bench->clusters[2], &next);
    uint32_t all[SIZE], some[SIZE / 3];
    double ones[SIZE];
    LeafBlock leaves[2] = {
        {{all, all}, {SIZE, SIZE}, matrix_create(SIZE, SIZE), {{0}}, false},
        {{some, all}, {SIZE / 3, SIZE}, {0}, {drawn(1, SIZE / 3, 1), drawn(1, SIZE, 2)}, true}};
    bench->dense = matrix_create(SIZE, SIZE);
    for (uint32_t j = 0; j < SIZE; j++) {
        all[j] = j;
        ones[j] = 1;
        for (size_t i = 0; i < SIZE; i++)
            *matrix_at(leaves->entries, i, j) = *matrix_at(bench->dense, i, j) = entry(i, j);
    }
    for (uint32_t i = 0; i < SIZE / 3; i++)
        for (size_t j = 0; j < SIZE; j++) {
            double term = leaves[1].factors[0].data[i] * leaves[1].factors[1].data[j];
            *matrix_at(leaves->entries, some[i] = 3 * i, j) -= term;
            *matrix_at(leaves->entries, j, some[i]) -= term;
        }
    assert_true(hmatrix_create(bench->clusters, bench->clusters, &bench->matrix));
    assert_true(
        hmatrix_add_leaves(&(LeafSink){&bench->matrix, {ones, ones}, TIGHT, team, NULL, NULL},
                           &(BlockMatrix){leaves, 2}));
    matrix_destroy(&leaves->entries);
    matrix_destroy(&leaves[1].factors[0]);
    matrix_destroy(&leaves[1].factors[1]);
}

static void bench_clear(Bench *bench) {
    matrix_destroy(&bench->dense);
    hmatrix_destroy(&bench->matrix);
}

static Matrix expanded(const HMatrix *matrix) {
    Matrix units = matrix_identity(SIZE), entries = matrix_create(SIZE, SIZE);
    hmatrix_apply(1, matrix, AS_IS, units, entries);
    matrix_destroy(&units);
    return entries;
}

static size_t numbers_in(const HMatrix *matrix) {
    size_t count = matrix->entries.rows * matrix->entries.columns +
                   (matrix->sizes[0] + matrix->sizes[1]) * matrix->factors->columns;
    for (size_t c = 0; matrix->kind == H_SPLIT && c < matrix->counts[0] * matrix->counts[1]; c++)
        count += numbers_in(&matrix->children[c]);
    return count;
}

static bool apply_dense(const void *matrix, Transpose form, Matrix vectors, Matrix product) {
    matrix_multiply(1, *(const Matrix *)matrix, form, vectors, AS_IS, 0, product);
    return true;
}

/* The singular values are 2^-j, so the least rank for the error e is log2(1 / e). */
static void truncation_meets_its_tolerance_at_nearly_the_least_rank(void **state) {
    (void)state;
    enum { ROWS = 90, COLUMNS = 60 };
    Matrix x = matrix_create(ROWS, COLUMNS), left = matrix_create(ROWS, COLUMNS), factors[2] = {0};
    for (size_t r = 0; r < COLUMNS; r++)
        for (size_t j = 0; j < COLUMNS; j++)
            for (size_t i = 0; i < ROWS; i++)
                *matrix_at(x, i, j) += exp2(-(double)r) *
                                       sin(M_PI * (double)((i + 1) * (r + 1)) / (ROWS + 1)) *
                                       sin(M_PI * (double)((j + 1) * (r + 1)) / (COLUMNS + 1));
    const LinearMap map = {{ROWS, COLUMNS}, apply_dense, &x, 2};
    double norm = sqrt(matrix_dot(x, x));
    for (int bits = 4; bits <= 40; bits += 6) {
        assert_true(low_rank_find(&map, (Truncation){exp2(-bits), 0}, factors));
        matrix_copy(x, left);
        matrix_multiply(-1, factors[0], AS_IS, factors[1], TRANSPOSED, 1, left);
        assert_true(sqrt(matrix_dot(left, left)) < 2 * exp2(-bits) * norm);
        assert_in_range(factors->columns, bits - 1, bits + 5);
    }
    assert_true(low_rank_find(&map, (Truncation){1e-3, 1e4 * norm}, factors));
    assert_true(factors->columns == 0 && !factors->data);
    matrix_destroy(&x);
    matrix_destroy(&left);
}

static void leaves_that_overlap_are_summed_and_parts_can_be_read(void **state) {
    (void)state;
    Bench bench;
    bench_make(&bench, NULL);
    Matrix entries = expanded(&bench.matrix);
    assert_alike(entries, bench.dense, 1e-8);
    assert_true(numbers_in(&bench.matrix) < SIZE * SIZE * 3 / 4);
    const uint32_t rows[] = {0, 7, 150, 209, 210, 339}, columns[] = {3, 100, 211, 300};
    const Selection sides[2] = {selection_of(rows, 6), selection_of(columns, 4)};
    Matrix part = matrix_create(4, 6), factor = drawn(2, 6, 3), product = matrix_create(2, 4),
           expected = matrix_create(2, 4);
    assert_true(selection_multiply(&bench.matrix, sides, 0, (Matrix){0}, part));
    for (size_t i = 0; i < 24; i++)
        assert_near(part.data[i], entry(rows[i / 4], columns[i % 4]), 1e-8);
    assert_true(selection_multiply(&bench.matrix, sides, 1, factor, product));
    matrix_multiply(1, factor, AS_IS, part, TRANSPOSED, 0, expected);
    assert_alike(product, expected, 1e-12);
    Matrix all[] = {entries, part, factor, product, expected};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        matrix_destroy(&all[i]);
    bench_clear(&bench);
}

static HMatrix factored(const Bench *bench, Team *team) {
    HMatrix lower;
    assert_true(hmatrix_copy(&bench->matrix, &lower));
    hmatrix_keep_triangle(&lower, LOWER);
    assert_int_equal(hmatrix_factor(&lower, NULL, TIGHT, team), CASIMIR_OK);
    return lower;
}

/* inv(L) A inv(L^T) = S, and then inv(L^T) S inv(L) = inv(A). */
static void two_divisions_give_the_signs_and_two_more_the_inverse(void **state) {
    (void)state;
    Bench bench;
    bench_make(&bench, NULL);
    HMatrix lower = factored(&bench, NULL);
    Matrix units = matrix_identity(SIZE), product = matrix_create(SIZE, SIZE);
    for (int form = TRANSPOSED; form >= AS_IS; form--) {
        assert_true(hmatrix_divide(&bench.matrix, &lower, form, (Truncation){1e-9, 1}, NULL) &&
                    hmatrix_transpose(&bench.matrix) &&
                    hmatrix_divide(&bench.matrix, &lower, form, (Truncation){1e-9, 1}, NULL));
        matrix_clear(product);
        hmatrix_apply(1, &bench.matrix, AS_IS, form == AS_IS ? bench.dense : units, product);
        if (form == TRANSPOSED)
            matrix_scale(matrix_rows(product, PART, SIZE - PART), -1);
        assert_alike(product, units, 1e-6);
    }
    matrix_destroy(&units);
    matrix_destroy(&product);
    hmatrix_destroy(&lower);
    bench_clear(&bench);
}

static void threads_change_no_bit(void **state) {
    (void)state;
    Team *team = team_create((CasimirThreads){.count = 3});
    Matrix solved[2];
    for (int shared = 0; shared < 2; shared++) {
        Bench bench;
        bench_make(&bench, shared ? team : NULL);
        HMatrix lower = factored(&bench, shared ? team : NULL);
        solved[shared] = drawn(SIZE, 2, 5);
        hmatrix_solve(&lower, AS_IS, solved[shared]);
        hmatrix_destroy(&lower);
        bench_clear(&bench);
    }
    assert_memory_equal(solved[0].data, solved[1].data, sizeof(double) * 2 * SIZE);
    matrix_destroy(&solved[0]);
    matrix_destroy(&solved[1]);
    team_destroy(team);
}

/* For a small K, log det(I + S K) is the trace of S K. A large one loses the signs. */
static void the_determinant_keeps_its_digits_beside_the_identity(void **state) {
    (void)state;
    const double sizes[] = {1e-30, 0.2, -3};
    for (size_t s = 0; s < 3; s++) {
        Bench bench;
        bench_make(&bench, NULL);
        double scales[SIZE], ones[SIZE], signs[SIZE], excesses[SIZE], found = 0, expected = 0;
        HalfMatrix dense = half_matrix_create(SIZE, NULL);
        for (size_t j = 0; j < SIZE; j++) {
            scales[j] = sizes[s];
            ones[j] = 1;
            signs[j] = sign(j);
            for (size_t i = j; i < SIZE; i++)
                half_matrix_column(&dense, j)[i] = sizes[s] * entry(i, j) + (i == j ? sign(i) : 0);
        }
        hmatrix_scale(&bench.matrix, scales, ones);
        hmatrix_keep_triangle(&bench.matrix, LOWER);
        bool is_definite = half_matrix_factor(&dense, signs, NULL, NULL);
        assert_true(is_definite == (sizes[s] > 0));
        assert_int_equal(hmatrix_factor(&bench.matrix, excesses, TIGHT, NULL),
                         is_definite ? CASIMIR_OK : CASIMIR_NUMERICAL);
        for (size_t i = 0; is_definite && i < SIZE; i++) {
            found += log1p(excesses[i]);
            expected += s == 0 ? sizes[s] * sign(i) * entry(i, i)
                               : -2 * log(half_matrix_column(&dense, i)[i]);
        }
        assert_relative(found, expected, 1e-9);
        half_matrix_destroy(&dense);
        bench_clear(&bench);
    }
}

/* The Frobenius norm of X^T V X - S, where the first half of the columns have S = 1. */
static double gram_error(Matrix dense, Matrix densities) {
    size_t count = densities.columns;
    Matrix product = matrix_create(SIZE, count), gram = matrix_create(count, count);
    matrix_multiply(1, dense, AS_IS, densities, AS_IS, 0, product);
    matrix_multiply(1, densities, TRANSPOSED, product, AS_IS, 0, gram);
    for (size_t j = 0; j < count; j++)
        *matrix_at(gram, j, j) -= j < count / 2 ? 1 : -1;
    double norm = sqrt(matrix_dot(gram, gram));
    matrix_destroy(&product);
    matrix_destroy(&gram);
    return norm;
}

static void densities_from_a_rough_factor_are_corrected_to_the_second_order(void **state) {
    (void)state;
    enum { WAVES = 6 };
    Bench bench;
    bench_make(&bench, NULL);
    hmatrix_keep_triangle(&bench.matrix, LOWER);
    double ones[SIZE];
    Matrix basis = matrix_create(SIZE, (size_t)2 * WAVES),
           densities = matrix_create(SIZE, basis.columns);
    for (size_t i = 0; i < SIZE; i++) {
        double length = i < PART ? PART + 1 : SIZE - PART + 1,
               x = (double)(i < PART ? i + 1 : i + 1 - PART) / length;
        ones[i] = 1;
        for (size_t j = 0; j < WAVES; j++)
            *matrix_at(basis, i, i < PART ? j : WAVES + j) =
                sqrt(2 / length) * sin(M_PI * (double)(j + 1) * x);
    }
    OwnBlock own = {.size = SIZE, .positive_rows = PART, .scaled = bench.matrix};
    assert_int_equal(
        hierarchical_factor_create(&own.scaled, ones, (Truncation){3e-3, 0}, NULL, &own.factor),
        CASIMIR_OK);
    matrix_copy(basis, densities);
    factor_solve(own.factor, TRANSPOSED, densities, NULL);
    double before = gram_error(bench.dense, densities),
           claimed = factor_error_correct(&own, basis, WAVES, densities),
           after = gram_error(bench.dense, densities);
    assert_true(before > 3e-5 && after < 3 * before * before && after < claimed &&
                claimed < before);
    factor_destroy(own.factor);
    matrix_destroy(&basis);
    matrix_destroy(&densities);
    bench_clear(&bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(truncation_meets_its_tolerance_at_nearly_the_least_rank),
        cmocka_unit_test(densities_from_a_rough_factor_are_corrected_to_the_second_order),
        cmocka_unit_test(leaves_that_overlap_are_summed_and_parts_can_be_read),
        cmocka_unit_test(two_divisions_give_the_signs_and_two_more_the_inverse),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(the_determinant_keeps_its_digits_beside_the_identity)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
