/* The reference solver itself, held to closed forms and to figures from another program. */
#include <complex.h>
#include <math.h>

#include "support/check.h"
#include "support/multipole.h"

static MultipolePair pair_of(MultipoleBodies bodies, double a, double b, double gap) {
    return (MultipolePair){.bodies = bodies, .radii = {a, b}, .gap = gap};
}

static MultipolePair spheres(double a, double b, double gap) {
    return pair_of(MULTIPOLE_SPHERES, a, b, gap);
}

static void spheres_match_known_figures(void **state) {
    (void)state;
    assert_relative(multipole_xi(spheres(1, 1, 0.5), 0.8), -0.1217265301, 2e-9);
    assert_relative(multipole_xi(spheres(1, 1, 3), 0.8), -0.0002243239736, 2e-9);
    assert_relative(multipole_energy(spheres(1, 1, 0.5)), -0.04430077838, 1e-8);
    assert_relative(multipole_energy(spheres(1e-8, 1e-8, 0.5e-8)), -4430077.838, 1e-8);
    assert_relative(multipole_energy(spheres(1, 0.5, 0.5)), -0.03003031026, 1e-8);
    assert_relative(multipole_energy(spheres(1, 1, 1e4)), -7.953770064e-14, 1e-8);
    /* The known force is a central difference, 2e-6 off the true slope. */
    double rise = multipole_energy(spheres(1, 1, 1.001)) - multipole_energy(spheres(1, 1, 0.999));
    assert_relative(-rise / 0.002, -0.02239227265, 1e-7);
    assert_relative(multipole_energy(pair_of(MULTIPOLE_SPHERE_AND_PLANE, 1, 0, 1)), -0.02619765481,
                    1e-6);
}

static void temperature_and_mass_match_known_figures(void **state) {
    (void)state;
    MultipolePair pair = spheres(1, 1, 1);
    pair.temperature = 0.1;
    assert_relative(multipole_energy(pair), -0.0131954815, 1e-8);
    pair.temperature = 50;
    assert_relative(multipole_energy(pair), -4.184418099, 1e-8);
    pair.temperature = 0;
    pair.mass = 0.5;
    assert_relative(multipole_energy(pair), -0.005841671266, 1e-8);
    pair.temperature = 0.005; /* which a massive field feels as e^(-mass / temperature) */
    assert_relative(multipole_energy(pair), -0.005841671266, 1e-8);
}

/* In bispherical coordinates Xi(0) = sum of (2l + 1) log(1 - q^(2l+1)), q = e^-arccosh(cosine). */
static double static_sum(double cosine) {
    double sum = 0, q = exp(-acosh(cosine));
    for (int l = 0; l < 200; l++)
        sum += (2 * l + 1) * log1p(-pow(q, 2 * l + 1));
    return sum;
}

static void static_values_match_the_bispherical_sum(void **state) {
    (void)state;
    static const double CASES[][2] = {{1, 0.1}, {20, 0.1}, {20, 3}, {3, 1}, {0.2, 100}, {1, 1e4}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        double b = CASES[i][0], gap = CASES[i][1];
        assert_relative(multipole_xi(spheres(1, b, gap), 0),
                        static_sum(1 + gap * (2 + 2 * b + gap) / (2 * b)), 2e-9);
        assert_relative(multipole_xi(pair_of(MULTIPOLE_SPHERE_AND_PLANE, 1, 0, gap), 0),
                        static_sum(1 + gap), 2e-9);
    }
}

/* Emig, Graham, Jaffe and Kardar's series in radius / distance. */
static void far_spheres_match_the_series(void **state) {
    (void)state;
    const double terms[] = {1.0 / 4, 1.0 / 4, 77.0 / 48, 25.0 / 16, 29837.0 / 2880, 6491.0 / 1152};
    double distance = 100, sum = 0;
    for (int n = 0; n < 6; n++)
        sum += terms[n] * pow(distance, -n - 2);
    assert_relative(multipole_energy(spheres(1, 1, distance - 2)), -sum / (M_PI * distance), 2e-9);
}

static void forces_are_slopes_of_energies(void **state) {
    (void)state;
    static const double WEIGHTS[] = {1, -8, 0, 8, -1};
    for (MultipoleBodies bodies = MULTIPOLE_SPHERES; bodies <= MULTIPOLE_CIRCLES; bodies++) {
        for (int walls = 0; walls < 4; walls++) {
            MultipolePair pair = {bodies, {1, 0.7}, 1.5, .is_neumann = {walls & 1, walls & 2}};
            double force = multipole_force(pair), slope = 0, step = 0.005;
            for (int i = 0; i < 5; i++) {
                pair.gap = 1.5 + (i - 2) * step;
                slope += WEIGHTS[i] * multipole_energy(pair);
            }
            assert_relative(force, -slope / (12 * step), 1e-7);
        }
    }
}

static MultipolePair with_walls(MultipolePair pair, bool first_is_neumann, bool second_is_neumann) {
    pair.is_neumann[0] = first_is_neumann;
    pair.is_neumann[1] = second_is_neumann;
    return pair;
}

static void neumann_walls_match_known_figures(void **state) {
    (void)state;
    MultipolePair hard = with_walls(spheres(1, 1, 1), true, true),
                  mixed = with_walls(hard, true, false);
    assert_relative(multipole_xi(hard, 0), -0.005373396999, 1e-8);
    assert_relative(multipole_xi(hard, 1), -0.002748050182, 1e-8);
    assert_relative(multipole_energy(hard), -0.0009839907881, 1e-6);
    assert_relative(multipole_energy(with_walls(spheres(1, 1, 100), true, true)), -4.651513703e-15,
                    1e-6);
    assert_relative(multipole_energy(with_walls(spheres(1, 1, 0.4), false, true)), 0.03137466108,
                    1e-6);
    mixed.temperature = 0.1;
    assert_relative(multipole_energy(mixed), 0.002537412542, 1e-6);
    assert_relative(multipole_force(mixed), 0.007573615303, 1e-5);
    MultipolePair plane = pair_of(MULTIPOLE_SPHERE_AND_PLANE, 1, 0, 1);
    assert_relative(multipole_energy(with_walls(plane, true, true)), -0.006732030079, 1e-6);
    assert_relative(multipole_energy(with_walls(plane, false, true)), 0.02367669619, 1e-6);
    assert_relative(multipole_energy(with_walls(plane, true, false)), 0.00666756857, 1e-6);
    MultipolePair rods = pair_of(MULTIPOLE_CIRCLES, 1, 1, 1);
    assert_relative(multipole_energy(with_walls(rods, true, true)), -0.007084088442, 1e-6);
    assert_relative(multipole_energy_per_length(rods) +
                        multipole_energy_per_length(with_walls(rods, true, true)),
                    -0.0110993232, 1e-6);
}

/* In bipolar coordinates Xi(0) = 2 sum over n > 0 of log(1 -+ q^2n), q = e^-arccosh(cosine). */
static void static_circles_match_the_bipolar_sum(void **state) {
    (void)state;
    double b = 0.6, gap = 0.3, q = exp(-acosh(1 + gap * (2 + 2 * b + gap) / (2 * b)));
    for (int is_hard = 0; is_hard < 2; is_hard++) {
        double sum = 0;
        for (int n = 1; n < 100; n++)
            sum += 2 * log1p((is_hard ? -1 : 1) * pow(q, 2 * n));
        assert_relative(
            multipole_xi(with_walls(pair_of(MULTIPOLE_CIRCLES, 1, b, gap), is_hard, true), 0), sum,
            1e-8);
    }
}

/* A far Dirichlet sphere of radius a is a monopole. A Neumann one of radius b answers with a
 * monopole and a dipole: Xi = a b^3 e^(-2kL) ((kL)^2 / 3 + (1 + kL)^2 / 2) / L^4. */
static void unlike_far_spheres_keep_their_own_walls(void **state) {
    (void)state;
    double a = 3, b = 0.5, distance = 1e7, x = 0.7;
    assert_relative(
        multipole_xi(with_walls(spheres(a, b, distance - a - b), false, true), x / distance),
        a * pow(b, 3) * exp(-2 * x) * (x * x / 3 + (1 + x) * (1 + x) / 2) / pow(distance, 4), 1e-6);
}

static void circles_match_known_figures(void **state) {
    (void)state;
    MultipolePair pair = pair_of(MULTIPOLE_CIRCLES, 1, 1, 1);
    assert_relative(multipole_energy(pair), -0.04460419062, 1e-6);
    assert_relative(multipole_energy_per_length(pair), -0.008604788446, 1e-6);
}

static void spectral_shifts_match_known_figures(void **state) {
    (void)state;
    assert_relative(multipole_spectral_shift(spheres(1, 1, 1), 0.5), 0.04102538287, 1e-8);
    assert_relative(multipole_spectral_shift(spheres(1, 1, 1), 1), 0.0276411031, 1e-8);
    assert_relative(multipole_spectral_shift(spheres(1, 1, 1), 2), -0.02787900324, 1e-8);
}

static double complex hankel(double x) {
    return j0(x) + I * y0(x);
}

/* Between thin wires only the order 0 counts, up to terms in radius^2. */
static void thin_circles_scatter_as_points(void **state) {
    (void)state;
    double a = 1e-5, b = 3e-5, k = 1.3;
    double complex trip =
        j0(k * a) / hankel(k * a) * j0(k * b) / hankel(k * b) * hankel(k) * hankel(k);
    assert_relative(multipole_spectral_shift(pair_of(MULTIPOLE_CIRCLES, a, b, 1 - a - b), k),
                    -carg(1 - trip) / M_PI, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spheres_match_known_figures),
        cmocka_unit_test(temperature_and_mass_match_known_figures),
        cmocka_unit_test(static_values_match_the_bispherical_sum),
        cmocka_unit_test(far_spheres_match_the_series),
        cmocka_unit_test(forces_are_slopes_of_energies),
        cmocka_unit_test(neumann_walls_match_known_figures),
        cmocka_unit_test(static_circles_match_the_bipolar_sum),
        cmocka_unit_test(unlike_far_spheres_keep_their_own_walls),
        cmocka_unit_test(circles_match_known_figures),
        cmocka_unit_test(spectral_shifts_match_known_figures),
        cmocka_unit_test(thin_circles_scatter_as_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
