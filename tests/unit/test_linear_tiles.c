/* The loops for linear functions on flat triangles, in every backend and precision, against pairs
 * that the portable backend takes one by one. */
#include "support/check.h"

#include "support/discretized.h"
#include "support/pairs.h"
#include "support/trial.h"

static const CasimirShapeSpec TORUS = {
    .type = CASIMIR_TORUS, .major_radius = 1, .minor_radius = 0.4};

/* An accuracy of 0 rules out the series for pairs that touch. */
static Matrix assemble_plainly(const Space *space, const Form *form) {
    Bench bench = bench_of_form(&BACKEND_REFERENCE, 1, form, 1e-9);
    bench.integrator.accuracy = 0;
    Matrix plain = pairs_assemble(&bench, space, true);
    bench_destroy(&bench);
    return plain;
}

/* The first accuracy allows floats. A linear function's slope gets fewer digits than its mean. */
static void check_form(const Space *space, const Form *form) {
    const double accuracies[] = {1e-5, 1e-8}, allowed[] = {2e-5, 1e-7};
    Matrix plain = assemble_plainly(space, form);
    assert_true(space->leaf_count > 1);
    for (size_t b = 0; backend_supported(b); b++)
        for (size_t a = 0; a < COUNT(accuracies); a++) {
            Bench bench = bench_of_form(backend_supported(b), 1, form, accuracies[a]);
            Matrix fast = tiles_assemble(&bench, space, NULL);
            assert_near(scaled_difference(fast, plain), 0, allowed[a]);
            matrix_destroy(&fast);
            bench_destroy(&bench);
        }
    matrix_destroy(&plain);
}

static void make_form(const Discretized *body, double k, Form *form) {
    Encounter own = encounter_of(body, body, k, 0);
    Form forms[MAX_OWN_FORMS];
    body->physics->own_forms(&own, forms);
    *form = *forms;
}

/* The series serves the lower wavenumbers, and the slab has pairs that nearly touch. */
static void every_wall_matches_its_pairs(void **state) {
    (void)state;
    const struct {
        CasimirShapeSpec spec;
        Kind kind;
        double size, k;
    } cases[] = {{TORUS, DIRICHLET_WALL, 0.6, 0},
                 {box_of(1, 1, 0.05), DIRICHLET_WALL, 0.34, 2},
                 {sphere_of(1), NEUMANN_WALL, 0.7, 5},
                 {box_of(1, 1, 2), CONDUCTOR_WALL, 0.6, 0.001},
                 {sphere_of(1), DIELECTRIC_WALL, 0.7, 0.8}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Discretized body = discretize(cases[i].spec, cases[i].kind, 1, cases[i].size);
        Form form;
        make_form(&body, cases[i].k, &form);
        check_form(body.space, &form);
        discretized_destroy(&body);
    }
}

static void products_with_an_axis_match_their_pairs(void **state) {
    (void)state;
    const Field current = {TRACE_CURRENT, 0, {[FAMILY_NODAL] = 1, [FAMILY_FLUX] = 1}};
    Discretized body = discretize(sphere_of(1), CONDUCTOR_WALL, 1, 0.7);
    Form form;
    form_begin(&form, (Green){GREEN_DECAYING, 3, 0.7});
    form_add(&form, 1, current, PRODUCT_GREEN, current);
    form_add(&form, 0.5, current, PRODUCT_Z_Z, current);
    form_add(&form, 0.1, current, PRODUCT_Z_CURL, current);
    form_add(&form, 0.1, current, PRODUCT_CURL_Z, current);
    check_form(body.space, &form);
    discretized_destroy(&body);
}

/* Fine enough for proxies. */
static void threads_change_no_bit(void **state) {
    (void)state;
    Discretized body = discretize(TORUS, DIRICHLET_WALL, 1, 0.17);
    Bench bench = bench_make(backend_chosen(), 1, (Green){GREEN_DECAYING, 3, 1}, 1e-4);
    Team *team = team_create((CasimirThreads){.count = 3});
    Matrix alone = tiles_assemble(&bench, body.space, NULL),
           shared = tiles_assemble(&bench, body.space, team),
           plain = pairs_assemble(&bench, body.space, true);
    assert_true(body.space->leaf_count >= 32);
    assert_memory_equal(alone.data, shared.data, alone.rows * alone.columns * sizeof(double));
    assert_near(scaled_difference(alone, plain), 0, 1e-4);
    matrix_destroy(&alone);
    matrix_destroy(&shared);
    matrix_destroy(&plain);
    team_destroy(team);
    bench_destroy(&bench);
    discretized_destroy(&body);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_wall_matches_its_pairs),
                                       cmocka_unit_test(products_with_an_axis_match_their_pairs),
                                       cmocka_unit_test(threads_change_no_bit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
