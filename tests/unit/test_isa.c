/* CASIMIR_KERNEL. The choice is made once for a process, so this has a program of its own. */
#include "support/check.h"

#include <stdlib.h>

#include "assembly/backend/backend.h"
#include "linalg/backend/multiply.h"
#include "linalg/matrix.h"
#include "spheres/lanes.h"

static int own_products;

/* In place of the core's. They leave each product to BLAS. */
bool multiply_avx512(const MatrixProduct *product) {
    (void)product;
    own_products++;
    return false;
}

bool multiply_avx2(const MatrixProduct *product) {
    return multiply_avx512(product);
}

static void the_override_covers_all_vector_loops(void **state) {
    (void)state;
    setenv("CASIMIR_KERNEL", "reference", 1);
    assert_ptr_equal(backend_chosen(), &BACKEND_REFERENCE);
    assert_false(lanes_are_wide());

    Matrix factor = matrix_create(64, 64), product = matrix_create(64, 64);
    matrix_multiply(1, factor, AS_IS, factor, AS_IS, 0, product);
    matrix_apply_lower(factor, AS_IS, product);
    matrix_apply_lower_to_rows(factor, TRANSPOSED, product);
    assert_int_equal(own_products, 0);
    matrix_destroy(&factor);
    matrix_destroy(&product);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_override_covers_all_vector_loops)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
