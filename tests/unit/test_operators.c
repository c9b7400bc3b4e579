/* The parts of the assembly: spaces against their dimensions, own blocks against their eigenvalues
 * on a sphere, and every shortcut against pairs taken one by one. */
#include "support/check.h"

#include <lapacke.h>
#include <stdlib.h>

#include "assembly/cross_block.h"
#include "assembly/gram.h"
#include "assembly/tile.h"
#include "base/numbers.h"
#include "geometry/placement.h"
#include "support/discretized.h"
#include "support/pairs.h"
#include "support/trial.h"

static const CasimirShapeSpec TORUS = {
    .type = CASIMIR_TORUS, .major_radius = 1, .minor_radius = 0.4};

static void spaces_have_their_dimensions_and_their_cycles(void **state) {
    (void)state;
    const struct {
        CasimirShapeSpec spec;
        size_t cycles;
    } cases[] = {{sphere_of(1), 0},
                 {TORUS, 2},
                 {{.type = CASIMIR_DISK, .radius = 1}, 0},
                 {{.type = CASIMIR_MENGER, .size = {1}, .level = 1}, 10}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (size_t p = 1; p <= 4; p += 3) {
            Discretized currents = discretize(cases[i].spec, CONDUCTOR_WALL, (int)p, 0.5),
                        jumps = discretize(cases[i].spec, NEUMANN_WALL, (int)p, 0.5);
            const Surface *surface = currents.surface;
            /* By Euler's formula, for a closed surface and for a disk. */
            size_t faces = surface->element_count, vertices = surface->vertex_count;
            size_t rim = surface->closed ? 0 : 2 * vertices - faces - 2,
                   inner_edges = (3 * faces - rim) / 2;
            assert_int_equal(currents.space->numbering.dof_count,
                             p * inner_edges + p * (p - 1) * faces);
            assert_int_equal(currents.space->numbering.cycle_count, cases[i].cycles);
            assert_int_equal(jumps.space->numbering.dof_count, vertices - rim +
                                                                   (p - 1) * inner_edges +
                                                                   (p - 1) * (p - 2) / 2 * faces);
            discretized_destroy(&currents);
            discretized_destroy(&jumps);
        }
}

/* The whole symmetric matrix, by the assembly that jobs use. */
static Matrix assemble(const Space *space, const Form *form, double accuracy) {
    Bench bench = bench_of_form(backend_chosen(), space->kind.degree, form, accuracy);
    integrator_screen(&bench.integrator, space->layout.elements->ball.radius);
    Matrix whole = tiles_assemble(&bench, space, NULL);
    bench_destroy(&bench);
    return whole;
}

/* Of a form on the unit sphere, for functions that are normalised by these fields. */
static double *find_eigenvalues(const Space *space, const Form *form, const Field *fields,
                                size_t count) {
    Form products;
    form_begin(&products, form->green);
    for (size_t i = 0; i < count; i++)
        form_add(&products, 1, fields[i], PRODUCT_GREEN, fields[i]);
    Bench bench = bench_of_form(backend_chosen(), space->kind.degree, &products, 1e-6);
    BlockMatrix sparse;
    assert_true(gram_assemble(&bench.integrator, space, &sparse));
    Matrix matrix = assemble(space, form, 1e-6), gram = matrix_create(matrix.rows, matrix.rows);
    for (const LeafBlock *leaf = sparse.leaves; leaf < sparse.leaves + sparse.count; leaf++)
        for (size_t j = 0; j < leaf->counts[1]; j++)
            for (size_t i = 0; i < leaf->counts[0]; i++)
                *matrix_at(gram, leaf->indices[0][i], leaf->indices[1][j]) +=
                    *matrix_at(leaf->entries, i, j);
    int n = (int)matrix.rows;
    double *values = calloc(matrix.rows, sizeof *values);
    assert_int_equal(
        LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'L', n, matrix.data, n, gram.data, n, values), 0);
    matrix_destroy(&matrix);
    matrix_destroy(&gram);
    block_matrix_destroy(&sparse);
    bench_destroy(&bench);
    return values;
}

/* A harmonic of order l has 2 l + 1 functions. */
static void assert_multiplet(const double *values, size_t count, int l, double expected,
                             double tolerance) {
    int found = 0;
    for (size_t i = 0; i < count; i++)
        found += fabs(values[i] / expected - 1) < tolerance;
    assert_true(found >= 2 * l + 1);
}

/* The Riccati-Bessel functions x i_l(x) exp(-x) and x k_l(x) exp(x), and likewise their
 * derivatives. */
typedef struct Riccati {
    double psi, chi, psi_slope, chi_slope;
} Riccati;

static Riccati riccati_at(int l, double x) {
    double psi[2] = {(1 + exp(-2 * x)) / 2, (1 - exp(-2 * x)) / 2}, chi[2] = {1, 1};
    for (int n = 0; n < l; n++) {
        const double next[2] = {psi[0] - (2 * n + 1) / x * psi[1],
                                chi[0] + (2 * n + 1) / x * chi[1]};
        psi[0] = psi[1], chi[0] = chi[1];
        psi[1] = next[0], chi[1] = next[1];
    }
    return (Riccati){psi[1], chi[1], psi[0] - l / x * psi[1], -chi[0] - l / x * chi[1]};
}

static const double K = 0.8;

static void the_scalar_operators_have_their_eigenvalues(void **state) {
    (void)state;
    for (int neumann = 0; neumann < 2; neumann++) {
        Discretized sphere =
            discretize(sphere_of(1), neumann ? NEUMANN_WALL : DIRICHLET_WALL, 4, 0);
        Encounter own = encounter_of(&sphere, &sphere, K, 0);
        Form forms[MAX_OWN_FORMS];
        PHYSICS_SCALAR.own_forms(&own, forms);
        const Field value = {neumann ? TRACE_NORMAL : TRACE_VALUE,
                             0,
                             {[FAMILY_NODAL] = 1, [FAMILY_CONSTANT] = 1 / K}};
        double *values = find_eigenvalues(sphere.space, forms, &value, 1);
        for (int l = 0; l < 3; l++) {
            /* k i_l k_l, and k^3 i_l' k_l' */
            Riccati r = riccati_at(l, K);
            assert_multiplet(values, sphere.space->numbering.dof_count, l,
                             neumann ? K * (r.psi_slope - r.psi / K) * (r.chi_slope - r.chi / K)
                                     : r.psi * r.chi / K,
                             3e-5);
        }
        free(values);
        discretized_destroy(&sphere);
    }
}

/* With x = kappa, the electric operator has the eigenvalues sqrt(mu / eps) times psi chi on loops
 * and -psi' chi' on the rest, and K joins those two with psi' chi - 1/2. A skin of a fortieth is
 * screened. */
static void the_electromagnetic_operators_have_their_eigenvalues(void **state) {
    (void)state;
    const Kind kinds[] = {CONDUCTOR_WALL,
                          {&PHYSICS_MAXWELL, CASIMIR_DIRICHLET, 4, 1.5},
                          {&PHYSICS_MAXWELL, CASIMIR_DIRICHLET, 2500, 1}};
    for (size_t i = 0; i < 3; i++) {
        Discretized sphere = discretize(sphere_of(1), kinds[i], 3, 0);
        Encounter own = encounter_of(&sphere, &sphere, K, 0);
        Form forms[MAX_OWN_FORMS];
        size_t last = PHYSICS_MAXWELL.own_forms(&own, forms) - 1,
               count = sphere.space->numbering.dof_count;
        double eps = i ? kinds[i].epsilon : 1, mu = i ? kinds[i].mu : 1, impedance = sqrt(mu / eps);
        /* Dividing M by the impedance gives both parts the same size. */
        const Field currents[2] = {
            {TRACE_CURRENT,
             0,
             {[FAMILY_NODAL] = sqrt(impedance / K), [FAMILY_FLUX] = sqrt(impedance * K)}},
            {TRACE_CURRENT,
             1,
             {[FAMILY_NODAL] = 1 / sqrt(impedance * K * (1 + eps)),
              [FAMILY_FLUX] = sqrt(K / impedance)}}};
        double *values = find_eigenvalues(sphere.space, &forms[last], currents, last ? 2 : 1);
        for (int l = 1; l < 3; l++) {
            Riccati r = riccati_at(l, K * sqrt(eps * mu));
            double loop = r.psi * r.chi, rest = -r.psi_slope * r.chi_slope;
            double root = hypot((loop + rest) / 2, i ? r.psi_slope * r.chi - 0.5 : 0);
            assert_multiplet(values, count, l, root + (loop - rest) / 2, 4e-4);
            assert_multiplet(values, count, l, root - (loop - rest) / 2, 4e-4);
        }
        free(values);
        discretized_destroy(&sphere);
    }
}

/* Congruence serves the curved meshes, with its mirror images, and bulk rules and proxies the fine
 * one. */
static void own_blocks_match_pairs_taken_one_by_one(void **state) {
    (void)state;
    const struct {
        CasimirShapeSpec spec;
        Kind kind;
        int degree;
        double size, k, accuracy;
    } cases[] = {{sphere_of(1), DIELECTRIC_WALL, 2, 0, 1, 1e-5},
                 {box_of(1, 1, 2), DIELECTRIC_WALL, 3, 0, 0.01, 1e-5},
                 {{.type = CASIMIR_ELLIPSE, .semi_axes = {1, 2}},
                  {&PHYSICS_CYLINDERS, CASIMIR_DIRICHLET, 0, 0},
                  3,
                  0,
                  1,
                  1e-6},
                 {TORUS, NEUMANN_WALL, 1, 0.21, 1, 1e-4}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Discretized body = discretize(cases[i].spec, cases[i].kind, cases[i].degree, cases[i].size);
        Encounter own = encounter_of(&body, &body, cases[i].k, 0);
        Form forms[MAX_OWN_FORMS];
        body.physics->own_forms(&own, forms);
        Bench bench =
            bench_of_form(backend_chosen(), cases[i].degree, forms, cases[i].accuracy / 10);
        Matrix fast = assemble(body.space, forms, cases[i].accuracy),
               plain = pairs_assemble(&bench, body.space, true);
        assert_true(cases[i].size == 0 || body.space->leaf_count >= 24);
        /* The basis's highest orders get half the digits. */
        assert_near(scaled_difference(fast, plain), 0, sqrt(cases[i].accuracy));
        matrix_destroy(&fast);
        matrix_destroy(&plain);
        bench_destroy(&bench);
        discretized_destroy(&body);
    }
}

/* Takes the tiles off the block, and returns the sum of their squares. */
static double subtract_tiles(const CrossJob *job, Matrix block) {
    Workspace *work = workspace_create(job->integrators, job->sides);
    const Space *a = job->sides[0].space, *b = job->sides[1].space;
    double squares = 0;
    for (size_t i = 0; i < a->leaf_count * b->leaf_count; i++) {
        TileJob tile_job = {.integrator = cross_job_integrator(job),
                            .sides = job->sides,
                            .leaves = {a->leaves[i / b->leaf_count], b->leaves[i % b->leaf_count]}};
        Matrix tile = tile_assemble(&tile_job, work);
        for (size_t column = 0; column < tile.columns; column++)
            for (size_t row = 0; row < tile.rows; row++)
                *matrix_at(block, a->clusters[tile_job.leaves[0]].dofs[row],
                           b->clusters[tile_job.leaves[1]].dofs[column]) -=
                    *matrix_at(tile, row, column);
        squares += matrix_dot(tile, tile);
    }
    free(work);
    return squares;
}

static void check_compression(Kind first, Kind second, double distance, double accuracy,
                              Compression expected) {
    Discretized bodies[2] = {discretize(TORUS, first, 1, 0.4),
                             discretize(box_of(1, 1, 2), second, 1, 0.3)};
    Encounter encounter = encounter_of(&bodies[0], &bodies[1], 1 / distance, distance);
    Form form;
    first.physics->coupling_form(&encounter, &form);
    Bench bench = bench_of_form(backend_chosen(), 1, &form, accuracy);
    CrossJob job = {
        .sides = {{bodies[0].space, bodies[0].space->layout}, {.space = bodies[1].space}}};
    CasimirPlacement motion = PLACEMENT_AT_REST;
    placement_rotate(&motion, (const double[]){1, 2, 3}, 50);
    placement_shift(&motion, distance, (Vec3){0.6, 0, 0.8});
    assert_true(layout_move(bodies[1].space, &motion, &job.sides[1].layout));
    cross_job_prepare(&job, &bench.integrator);
    CrossBlock block;
    assert_true(cross_block_assemble(&job, &block));
    assert_int_equal(block.pairs.items->compression, expected);
    size_t columns = bodies[1].space->numbering.dof_count;
    Matrix identity = matrix_create(columns, columns),
           entries = matrix_create(bodies[0].space->numbering.dof_count, columns);
    for (size_t j = 0; j < columns; j++)
        *matrix_at(identity, j, j) = 1;
    assert_true(block_matrix_apply(&block.matrix, AS_IS, identity, entries));
    double squares = subtract_tiles(&job, entries);
    assert_near(sqrt(matrix_dot(entries, entries) / squares), 0, 10 * accuracy);
    matrix_destroy(&identity);
    matrix_destroy(&entries);
    cross_block_destroy(&block);
    layout_destroy(&job.sides[1].layout);
    bench_destroy(&bench);
    discretized_destroy(&bodies[0]);
    discretized_destroy(&bodies[1]);
}

static void compressed_blocks_match_dense_ones(void **state) {
    (void)state;
    const Kind pairs[][2] = {{DIRICHLET_WALL, DIRICHLET_WALL},  {NEUMANN_WALL, NEUMANN_WALL},
                             {DIRICHLET_WALL, NEUMANN_WALL},    {NEUMANN_WALL, DIRICHLET_WALL},
                             {CONDUCTOR_WALL, CONDUCTOR_WALL},  {DIELECTRIC_WALL, CONDUCTOR_WALL},
                             {DIELECTRIC_WALL, DIELECTRIC_WALL}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        check_compression(pairs[i][0], pairs[i][1], 7, 1e-4, COMPRESSION_ACA);
        check_compression(pairs[i][0], pairs[i][1], 200, i ? 1e-7 : 1e-10, COMPRESSION_TAYLOR);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spaces_have_their_dimensions_and_their_cycles),
        cmocka_unit_test(the_scalar_operators_have_their_eigenvalues),
        cmocka_unit_test(the_electromagnetic_operators_have_their_eigenvalues),
        cmocka_unit_test(own_blocks_match_pairs_taken_one_by_one),
        cmocka_unit_test(compressed_blocks_match_dense_ones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
