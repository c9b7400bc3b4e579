/* Products, factors and solves against their definitions, at sizes around every block's edge. */
#include "support/check.h"

#include <math.h>

#include "base/isa.h"
#include "base/random.h"
#include "linalg/factor.h"

static Matrix drawn(size_t rows, size_t columns, uint64_t seed) {
    Matrix m = matrix_create(rows, columns);
    for (size_t i = 0; i < rows * columns; i++)
        m.data[i] = random_centred(&seed);
    return m;
}

static void check_product(size_t rows, size_t columns, size_t inner, Transpose a_form,
                          Transpose b_form) {
    Matrix a = a_form ? drawn(inner, rows, 1) : drawn(rows, inner, 1),
           b = b_form ? drawn(columns, inner, 2) : drawn(inner, columns, 2);
    Matrix c = drawn(rows + 1, columns, 3), before = drawn(rows + 1, columns, 3);
    matrix_multiply(-2, a, a_form, b, b_form, 1, matrix_rows(c, 0, rows));
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i <= rows; i++) {
            double sum = *matrix_at(before, i, j);
            for (size_t k = 0; i < rows && k < inner; k++)
                sum -= 2 * *matrix_at(a, a_form ? k : i, a_form ? i : k) *
                       *matrix_at(b, b_form ? j : k, b_form ? k : j);
            assert_near(*matrix_at(c, i, j), sum, 1e-11);
        }
    matrix_destroy(&a);
    matrix_destroy(&b);
    matrix_destroy(&c);
    matrix_destroy(&before);
}

static void products_are_sums_of_products(void **state) {
    (void)state;
    const size_t sizes[][3] = {{3, 1, 5},     {41, 9, 17}, {48, 8, 256}, {193, 15, 257},
                               {65, 259, 19}, {50, 10, 0}, {32, 6, 12},  {57, 33, 30}};
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++)
        for (int forms = 0; forms < 4; forms++)
            check_product(sizes[s][0], sizes[s][1], sizes[s][2], forms / 2, forms % 2);
}

static void triangles_apply_and_solve_in_place(void **state) {
    (void)state;
    const size_t sizes[][2] = {{5, 3}, {29, 17}, {128, 200}, {256, 270}, {260, 20}};
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        size_t n = sizes[s][0], count = sizes[s][1];
        Matrix lower = drawn(n, n, 1), inverse = drawn(n, n, 1);
        for (size_t j = 0; j < n; j++) {
            *matrix_at(lower, j, j) = *matrix_at(inverse, j, j) = (double)n;
            matrix_clear(matrix_block(lower, 0, j, j, 1));
        }
        matrix_invert_lower(inverse);
        Matrix rows = drawn(count, n, 2), columns = drawn(n, count, 2), given = drawn(n, count, 2);
        matrix_apply_lower_to_rows(lower, TRANSPOSED, rows);
        matrix_apply_lower_to_rows(inverse, TRANSPOSED, rows);
        for (int form = AS_IS; form <= TRANSPOSED; form++) {
            matrix_apply_lower(lower, form, columns);
            matrix_solve_lower(lower, form, columns);
        }
        for (size_t i = 0; i < n * count; i++) {
            assert_near(rows.data[i], given.data[i], 1e-13);
            assert_near(columns.data[i], given.data[i], 1e-13);
        }
        Matrix all[] = {lower, inverse, rows, columns, given};
        for (size_t i = 0; i < sizeof all / sizeof *all; i++)
            matrix_destroy(&all[i]);
    }
}

static void solves_undo_the_product(void **state) {
    (void)state;
    const size_t sizes[] = {1, 64, 65, 700};
    Team *team = team_create((CasimirThreads){.count = 3});
    for (size_t s = 0; s < 4; s++) {
        size_t n = sizes[s];
        uint64_t seed = 4;
        HalfMatrix matrix = half_matrix_create(n, team);
        for (size_t j = 0; j < n; j++)
            for (size_t i = j; i < n; i++)
                half_matrix_column(&matrix, j)[i] =
                    i == j ? 2.0 * (double)n : random_centred(&seed);
        Matrix x = drawn(n, 9, 5), y = matrix_create(n, 9);
        half_matrix_multiply(&matrix, x, y);
        assert_true(half_matrix_factor(&matrix, NULL, team, NULL));
        half_matrix_solve(&matrix, AS_IS, y, team);
        half_matrix_solve(&matrix, TRANSPOSED, y, team);
        for (size_t i = 0; i < n * 9; i++)
            assert_near(y.data[i], x.data[i], 1e-13);
        half_matrix_column(&matrix, 0)[0] = -1;
        assert_false(half_matrix_factor(&matrix, NULL, team, NULL));
        half_matrix_destroy(&matrix);
        matrix_destroy(&x);
        matrix_destroy(&y);
    }
    team_destroy(team);
}

/* Every third column ends with the positive rows, which is within a panel. */
static void columns_that_end_early_are_solved_alike(void **state) {
    (void)state;
    const size_t n = 200, positive_rows = 70, columns = 10;
    uint64_t seed = 4;
    HalfMatrix matrix = half_matrix_create(n, NULL);
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            half_matrix_column(&matrix, j)[i] =
                i > j ? random_centred(&seed) : (j < positive_rows ? 2.0 : -2.0) * (double)n;
    Factor *factor;
    assert_int_equal(dense_factor_create(&matrix, positive_rows, NULL, &factor), CASIMIR_OK);
    Matrix x = drawn(n, columns, 5), y = matrix_create(n, columns);
    for (size_t j = 1; j < columns; j += 3)
        matrix_clear(matrix_block(x, positive_rows, j, n - positive_rows, 1));
    matrix_copy(x, y);
    factor_solve(factor, TRANSPOSED, x, NULL);
    half_matrix_solve(dense_factor_lower(factor), TRANSPOSED, y, NULL);
    for (size_t i = 0; i < n * columns; i++)
        assert_near(x.data[i], y.data[i], 1e-14);
    matrix_destroy(&x);
    matrix_destroy(&y);
    factor_destroy(factor);
}

/* Kac, Murdock and Szego's matrix r^|i - j|, whose factor is known. Its rows and columns are
 * divided by scales beyond the range of floats. */
static HalfMatrix powers_of(double r, size_t n, double *scales) {
    HalfMatrix matrix = half_matrix_create(n, NULL);
    for (size_t j = n; j-- > 0;) {
        scales[j] = pow(10, (double)(j % 7) * 10 - 60);
        for (size_t i = j; i < n; i++)
            half_matrix_column(&matrix, j)[i] = pow(r, (double)(i - j)) / scales[i] / scales[j];
    }
    return matrix;
}

/* inv(L) has the rows (-r, 1) / sqrt(1 - r^2) after its first, times the scales. */
static void check_inverse(double r, const double *scales, Transpose form, Matrix given,
                          Matrix solved) {
    double root = sqrt(1 - r * r);
    for (size_t j = 0; j < given.columns; j++)
        for (size_t i = 0; i < given.rows; i++) {
            const double *x = matrix_at(given, i, j);
            double own = *x / (i ? root : 1);
            if (form == AS_IS)
                assert_near(*matrix_at(solved, i, j),
                            own * scales[i] - (i ? r / root * x[-1] * scales[i - 1] : 0), 1e-4);
            else
                assert_near(*matrix_at(solved, i, j) / scales[i],
                            own - (i + 1 < given.rows ? r / root * x[1] : 0), 1e-4);
        }
}

static void check_single_factor(size_t n, size_t columns, Team *team) {
    const double r = 0.9;
    double scales[300], errors[2];
    HalfMatrix matrix = powers_of(r, n, scales);
    Factor *alone = single_factor_create(&matrix, scales, NULL, &errors[0]),
           *shared = single_factor_create(&matrix, scales, team, &errors[1]);
    assert_true(errors[0] < 1e-5 && errors[1] == errors[0]);
    for (int form = AS_IS; form <= TRANSPOSED; form++) {
        Matrix blocks[3];
        for (size_t b = 0; b < 3; b++) {
            blocks[b] = drawn(n, columns, 6);
            for (size_t i = 0; form == AS_IS && i < n * columns; i++)
                blocks[b].data[i] /= scales[i % n];
        }
        factor_solve(alone, form, blocks[1], NULL);
        factor_solve(shared, form, blocks[2], team);
        check_inverse(r, scales, form, blocks[0], blocks[1]);
        assert_memory_equal(blocks[1].data, blocks[2].data, n * columns * sizeof(double));
        for (size_t b = 0; b < 3; b++)
            matrix_destroy(&blocks[b]);
    }
    factor_destroy(alone);
    factor_destroy(shared);
    half_matrix_destroy(&matrix);
}

static void a_factor_in_floats_is_the_known_one_on_any_threads(void **state) {
    (void)state;
    if (isa_chosen() == ISA_REFERENCE)
        skip();
    const size_t sizes[][2] = {{1, 1}, {47, 17}, {48, 49}, {97, 500}, {300, 35}};
    Team *team = team_create((CasimirThreads){.count = 3});
    for (size_t s = 0; s < COUNT(sizes); s++)
        check_single_factor(sizes[s][0], sizes[s][1], team);
    team_destroy(team);
}

/* The pivots are 1 - r^2, so floats keep two digits of them, and then none. */
static void a_factor_in_floats_owns_up_to_its_error(void **state) {
    (void)state;
    const double ratios[] = {1 - 1e-5, 1 - 1e-9, 1.01};
    for (size_t i = 0; i < COUNT(ratios); i++) {
        double scales[100], error;
        HalfMatrix matrix = powers_of(ratios[i], COUNT(scales), scales);
        Factor *factor = single_factor_create(&matrix, scales, NULL, &error);
        assert_true(i == 0 && isa_chosen() != ISA_REFERENCE ? factor && error > 1e-4 : !factor);
        factor_destroy(factor);
        half_matrix_destroy(&matrix);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_are_sums_of_products),
        cmocka_unit_test(triangles_apply_and_solve_in_place),
        cmocka_unit_test(solves_undo_the_product),
        cmocka_unit_test(columns_that_end_early_are_solved_alike),
        cmocka_unit_test(a_factor_in_floats_is_the_known_one_on_any_threads),
        cmocka_unit_test(a_factor_in_floats_owns_up_to_its_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
