/* Integrals over pairs of elements, against closed forms and against their own subdivisions. */
#include "support/check.h"

#include <stdlib.h>

#include "base/random.h"
#include "support/pairs.h"

/* A density that the basis holds exactly. */
typedef double (*Density)(Vec3 at);

static double uniform(Vec3 at) {
    (void)at;
    return 1;
}

static double linear(Vec3 at) {
    return 1 + 3 * at.x - 5 * at.y;
}

static double cubic(Vec3 at) {
    return 1 + at.x * at.x * at.x - 2 * at.x * at.y + at.z;
}

/* The double integral of density, Green's function and density over a whole mesh. */
static double energy_of(const Bench *bench, const Vec3 *vertices, const uint32_t (*mesh)[3],
                        size_t count, Density density) {
    const ElementKind *kind = &bench->rules->kind;
    Surface surface = {.corners = kind->corners,
                       .vertex_count = 64,
                       .element_count = count,
                       .vertices = (Vec3 *)vertices,
                       .elements = (uint32_t(*)[3])mesh};
    Maps *maps = maps_create(&surface, *kind, true);
    Space *space = space_create(maps, DENSITIES, NULL);
    Matrix matrix = pairs_assemble(bench, space, true), nodal = matrix_create(matrix.rows, 2);
    for (size_t i = 0; i < count * (size_t)kind->functions; i++) {
        const Vec3 *corners = space->layout.elements[i / (size_t)kind->functions].corners;
        LagrangeNode node = lagrange_node(kind->degree, (int)(i % (size_t)kind->functions));
        Vec3 at = maps->origin;
        for (int c = 0; c < 3; c++)
            at = vec3_step(at, (double)node.steps[c] / kind->degree, corners[c]);
        nodal.data[space->numbering.dofs[i]] = density(at);
    }
    Matrix values = matrix_columns(nodal, 0, 1), potentials = matrix_columns(nodal, 1, 1);
    matrix_multiply(1, matrix, AS_IS, values, AS_IS, 0, potentials);
    double energy = matrix_dot(values, potentials);
    matrix_destroy(&matrix);
    matrix_destroy(&nodal);
    space_destroy(space);
    maps_destroy(maps);
    return energy;
}

typedef struct Grid {
    Vec3 vertices[64];
    uint32_t triangles[96][3];
    size_t vertex_count, count;
} Grid;

static void add_grid(Grid *grid, const double *xs, uint32_t x_count, const double *ys,
                     uint32_t y_count, double z) {
    uint32_t first = (uint32_t)grid->vertex_count;
    for (uint32_t j = 0; j < y_count; j++)
        for (uint32_t i = 0; i < x_count; i++) {
            uint32_t at = first + j * x_count + i;
            grid->vertices[grid->vertex_count++] = (Vec3){xs[i], ys[j], z};
            for (uint32_t half = 0; i > 0 && j > 0 && half < 2; half++) {
                uint32_t *triangle = grid->triangles[grid->count++];
                triangle[0] = at;
                triangle[1] = half ? at - 1 : at - x_count;
                triangle[2] = at - x_count - 1;
            }
        }
}

static double grid_energy(const Bench *bench, const Grid *grid, Density density) {
    return energy_of(bench, grid->vertices, (const uint32_t(*)[3])grid->triangles, grid->count,
                     density);
}

/* The integral of 1 / (4 pi r) between two a by b rectangles, one a height h above the other. */
static double rectangles(double a, double b, double h) {
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        double x = corner & 1 ? a : 0, y = corner & 2 ? b : 0, r = sqrt(x * x + y * y + h * h);
        double term = -r * (x * x + y * y - 2 * h * h) / 6;
        if (x > 0 && y * y + h * h > 0)
            term += x * (y * y - h * h) / 2 * asinh(x / hypot(y, h));
        if (y > 0 && x * x + h * h > 0)
            term += y * (x * x - h * h) / 2 * asinh(y / hypot(x, h));
        if (h > 0)
            term -= x * y * h * atan(x * y / (h * r));
        sum += corner == 0 || corner == 3 ? term : -term;
    }
    return sum / M_PI;
}

static const double ENDS[] = {0, 1};
static const Green COULOMB = {GREEN_DECAYING, 3, 0};

static void rules_are_exact_to_their_degree(void **state) {
    (void)state;
    Rules *rules = rules_create(element_kind(3, 1), false);
    for (int degree = 0; degree <= MAX_RULE_DEGREE; degree++)
        for (int i = 0; i <= degree; i++) {
            const ReferencePoints *places = &rules->simplices[3][degree]->places;
            double sum = 0;
            for (size_t q = 0; q < places->count; q++)
                sum +=
                    places->weight[q] * pow(places->l[1][q], i) * pow(places->l[2][q], degree - i);
            assert_relative(sum, tgamma(i + 1) * tgamma(degree - i + 1) / tgamma(degree + 3),
                            1e-12);
        }
    rules_destroy(rules);
}

static void thin_rectangles_match_the_closed_form(void **state) {
    (void)state;
    for (int digits = 4; digits <= 8; digits += 2)
        for (int thinness = 0; thinness <= 4; thinness++) {
            double accuracy = pow(10, -digits), width = pow(10, -thinness);
            Bench bench = bench_make(backend_chosen(), 1, COULOMB, accuracy);
            Grid grid = {0};
            add_grid(&grid, (const double[]){0, 0.3, 1}, 3,
                     (const double[]){0, 0.1 * width, 0.4 * width, width}, 4, 0);
            assert_relative(grid_energy(&bench, &grid, uniform), rectangles(1, width, 0),
                            3 * accuracy);
            bench_destroy(&bench);
        }
}

static void unlike_meshes_across_a_thin_plate_match_the_closed_form(void **state) {
    (void)state;
    for (int digits = 4; digits <= 6; digits += 2)
        for (int thinness = 1; thinness <= 4; thinness++) {
            double accuracy = pow(10, -digits), height = pow(10, -thinness);
            Bench bench = bench_make(backend_chosen(), 1, COULOMB, accuracy);
            Grid grid = {0};
            add_grid(&grid, (const double[]){0, 0.6, 1}, 3, ENDS, 2, 0);
            add_grid(&grid, ENDS, 2, (const double[]){0, 0.35, 1}, 3, height);
            assert_relative(grid_energy(&bench, &grid, uniform),
                            2 * rectangles(1, 1, 0) + 2 * rectangles(1, 1, height), 3 * accuracy);
            bench_destroy(&bench);
        }
}

static void layers_do_not_change_the_energy_of_a_cubic(void **state) {
    (void)state;
    const double layers[] = {0, 0.002, 0.04, 1};
    for (int k = 0; k <= 12; k += 4) {
        Green green = {GREEN_DECAYING, 3, k};
        Bench fine = bench_make(backend_chosen(), 3, green, 1e-10),
              bench = bench_make(backend_chosen(), 3, green, 1e-5);
        Grid whole = {0}, layered = {0};
        add_grid(&whole, ENDS, 2, ENDS, 2, 0);
        add_grid(&layered, layers, 4, layers, 4, 0);
        assert_relative(grid_energy(&bench, &layered, cubic), grid_energy(&fine, &whole, cubic),
                        3e-5);
        bench_destroy(&fine);
        bench_destroy(&bench);
    }
}

/* Degree 1 has its own formulas for pairs that touch. */
static void a_linear_density_has_one_energy_in_every_degree(void **state) {
    (void)state;
    Grid grid = {0};
    add_grid(&grid, (const double[]){0, 0.1, 0.5, 1}, 4, (const double[]){0, 0.4, 1}, 3, 0);
    for (int k = 0; k <= 6; k += 6) {
        Green green = {GREEN_DECAYING, 3, k};
        Bench first = bench_make(backend_chosen(), 1, green, 1e-8),
              second = bench_make(backend_chosen(), 2, green, 1e-10);
        assert_relative(grid_energy(&first, &grid, linear), grid_energy(&second, &grid, linear),
                        3e-8);
        bench_destroy(&first);
        bench_destroy(&second);
    }
}

/* For small k, K0(kr) = -log(kr / 2) - gamma, and log |x - y| averages -3/2 on a unit segment. */
static void segments_match_the_logarithms_closed_form(void **state) {
    (void)state;
    const Vec3 vertices[] = {{0, 0, 0}, {1e-4, 0, 0}, {0.01, 0, 0}, {0.4, 0, 0}, {1, 0, 0}};
    const uint32_t segments[][3] = {{0, 1}, {1, 2}, {3, 2}, {3, 4}};
    Bench bench = bench_make(backend_chosen(), 2, (Green){GREEN_DECAYING, 2, 2e-7}, 1e-9);
    assert_relative(energy_of(&bench, vertices, segments, 4, uniform),
                    (1.5 - log(1e-7) - 0.5772156649015329) / (2 * M_PI), 3e-9);
    bench_destroy(&bench);
}

static void bessel_functions_match_their_tables(void **state) {
    (void)state;
    const double table[][3] = {{0.1, 2.4270690247020166, 9.853844780870606},
                               {2, 0.11389387274953344, 0.13986588181652243},
                               {5, 0.0036910983340425942, 0.004044613445452164}};
    for (size_t i = 0; i < 3; i++) {
        assert_relative(2 * M_PI * green_value(&(Green){GREEN_DECAYING, 2, table[i][0]}, 1),
                        table[i][1], 1e-12);
        assert_relative(-2 * M_PI * green_value(&(Green){GREEN_SLOPE, 2, table[i][0]}, 1),
                        table[i][0] * table[i][2], 1e-12);
    }
    assert_relative(2 * M_PI * green_value(&(Green){GREEN_DECAYING, 2, 2 + 1e-15}, 1), table[1][1],
                    1e-12);
}

static void check_green(const Backend *backend, Green green, double scale) {
    enum { COUNT = 256 };
    double x[COUNT], zeros[COUNT] = {0}, ones[COUNT], values[COUNT];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT; i++) {
        x[i] = scale * pow(10, 6 * random_unit(&seed) - 4);
        ones[i] = 1;
    }
    green.k /= scale;
    backend->tabulate(&green, &(Points){zeros, zeros, zeros, ones, 1},
                      &(Points){x, zeros, zeros, ones, COUNT}, values, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        double expected = green_value(&green, x[i]);
        double envelope = green_decay(&green) > 0 ? fabs(expected)
                          : green.dimension == 2  ? 1
                                                  : 1 / x[i];
        assert_near(values[i], expected, 1e-12 * (3 + green.k * x[i]) * envelope);
    }
}

static void every_backend_matches_the_reference(void **state) {
    (void)state;
    Grid grid = {0};
    add_grid(&grid, (const double[]){0, 0.02, 0.5, 1}, 4, (const double[]){0, 0.4, 1}, 3, 0);
    for (size_t i = 0; backend_supported(i); i++) {
        for (size_t pivot = 0; pivot < 19; pivot++) {
            double values[20] = {1, -2, 0, 1e-300, [19] = 9};
            values[pivot] = pivot % 2 ? -2.5 : 2.5;
            assert_int_equal(backend_supported(i)->find_pivot(values, 19), pivot);
        }
        for (int part = GREEN_DECAYING; part <= GREEN_WAVE_IMAGINARY; part++)
            for (int power = -24; power <= 24; power += 24) {
                check_green(backend_supported(i), (Green){part, 3, 2}, pow(10, power));
                check_green(backend_supported(i), (Green){part, 2, 2}, pow(10, power));
            }
        for (int degree = 1; degree <= 3; degree++) {
            Green green = {GREEN_DECAYING, 3, 1.5};
            Bench bench = bench_make(backend_supported(i), degree, green, 1e-4),
                  oracle = bench_make(&BACKEND_REFERENCE, degree, green, 1e-4);
            double expected = grid_energy(&oracle, &grid, cubic);
            assert_relative(grid_energy(&bench, &grid, cubic), expected, 1e-7);
            bench.integrator.noise = 0; /* which rules out floats */
            assert_relative(grid_energy(&bench, &grid, cubic), expected, 1e-12);
            bench_destroy(&bench);
            bench_destroy(&oracle);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_are_exact_to_their_degree),
        cmocka_unit_test(thin_rectangles_match_the_closed_form),
        cmocka_unit_test(unlike_meshes_across_a_thin_plate_match_the_closed_form),
        cmocka_unit_test(layers_do_not_change_the_energy_of_a_cubic),
        cmocka_unit_test(a_linear_density_has_one_energy_in_every_degree),
        cmocka_unit_test(segments_match_the_logarithms_closed_form),
        cmocka_unit_test(bessel_functions_match_their_tables),
        cmocka_unit_test(every_backend_matches_the_reference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
