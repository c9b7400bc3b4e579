/* The reference solver for the electromagnetic field, held to closed forms and to figures from
 * another program. Lengths are in micrometres. */
#include <math.h>

#include "support/check.h"
#include "support/mie.h"
#include "support/models.h"

static const double ROOM = 300 * KELVIN;

static void check_energy(MiePair pair, double energy, double tolerance) {
    assert_relative(mie_energy(&pair).value, energy, tolerance);
}

static void check_force(MiePair pair, double energy, double force) {
    pair.wants_slope = true;
    MieValue found = mie_energy(&pair);
    assert_relative(found.value, energy, 5e-6);
    assert_relative(-found.slope, force, 1e-5);
}

static void mirrors_match_known_figures(void **state) {
    (void)state;
    MiePair pair = {{1, 1}, .gap = 1};
    assert_relative(mie_xi(&pair, 0).value, -0.02210047696, 1e-8);
    assert_relative(mie_xi(&pair, 1).value, -0.01031711449, 1e-8);
    check_energy(pair, -0.003787084331, 1e-8);
    check_force(pair, -0.003787084331, -0.01273224121);
    check_energy((MiePair){{1, 1}, 1, .temperature = 0.1}, -0.003786019665, 1e-7);
    check_energy((MiePair){{1, 1}, .gap = 1e3}, -2.80539829e-21, 1e-7);
    check_energy((MiePair){{1, 0}, .gap = 0.5}, -0.107378638, 1e-6);
    check_energy((MiePair){{1, 0}, .gap = 1}, -0.01889096148, 1e-6);
}

/* Feinberg and Sucher (1970) for two spheres, and Casimir and Polder (1948) over a mirror. */
static void far_bodies_are_dipoles(void **state) {
    (void)state;
    const CasimirMaterial ferrite = {.epsilon = 3, .mu = 2};
    double distance = 1e6, a = 2, b = 0.5, electric = 0.4 * pow(a, 3), magnetic = pow(a, 3) / 4;
    double like = electric - magnetic / 2, unlike = magnetic - electric / 2;
    check_energy((MiePair){{a, b}, distance - a - b, .materials = {&ferrite}},
                 -(23 * like - 7 * unlike) * pow(b, 3) / (4 * M_PI * pow(distance, 7)), 1e-8);
    check_energy((MiePair){{a, 0}, distance - a, .materials = {&ferrite}},
                 -3 * (electric - magnetic) / (8 * M_PI * pow(distance, 4)), 1e-8);
}

static void real_spheres_match_known_figures(void **state) {
    (void)state;
    const CasimirMaterial glass = {.epsilon = 4}, faint[] = {{.epsilon = 1.02}, {.epsilon = 1.05}},
                          magnet = {.epsilon = 1.2, .mu = 20};
    check_energy((MiePair){{1, 1}, 1, .materials = {&glass, &glass}}, -0.0006001171142, 5e-6);
    check_energy((MiePair){{1, 1}, 0.5, .materials = {faint, faint + 1}}, -2.715375328e-06, 5e-6);
    check_energy((MiePair){{1, 1}, 0.5, .materials = {&magnet}}, 0.01552202818, 5e-6);
    check_energy((MiePair){{1, 1}, 0.5, .materials = {&DRUDE_GOLD, &DRUDE_GOLD}}, -0.02723845588,
                 5e-6);
    check_force((MiePair){{1, 1}, 3, {&DRUDE_GOLD, &DRUDE_GOLD}, .temperature = ROOM},
                -3.980066058e-05, -5.989698881e-05);
    check_energy((MiePair){{1, 1}, 3, {&PLASMA_GOLD, &PLASMA_GOLD}, .temperature = ROOM},
                 -4.712558434e-05, 5e-6);
    check_energy((MiePair){{30, 30}, 15, {&DRUDE_GOLD, &PLASMA_GOLD}, .temperature = 4 * KELVIN},
                 -0.001023701787, 5e-6);
    check_energy((MiePair){{0.02, 0.02}, 0.01, .materials = {&DRUDE_GOLD, &SILICON}}, -0.2414932587,
                 5e-6);
    check_energy(
        (MiePair){{0.2, 0.2}, 0.1, {&DRUDE_GOLD, &SILICA}, &DENSE_LIQUID, .temperature = ROOM},
        0.007313926277, 5e-6);
    check_energy(
        (MiePair){{0.2, 0.2}, 0.1, {&SILICON, &SILICA}, &POLAR_LIQUID, .temperature = ROOM},
        -0.004740178815, 5e-6);
}

static void real_planes_match_known_figures(void **state) {
    (void)state;
    const CasimirMaterial vacuum = {0};
    check_force((MiePair){{1, 0}, 0.5, {&DRUDE_GOLD, &DRUDE_GOLD}, .temperature = ROOM},
                -0.08457539798, -0.3987444753);
    check_energy((MiePair){{0.5, 0},
                           0.25,
                           {&DRUDE_GOLD, &SILICON},
                           NULL,
                           &(CasimirLayer){&SILICA, 0.1},
                           1,
                           .temperature = ROOM},
                 -0.07079516853, 5e-6);
    check_energy(
        (MiePair){
            {1, 0}, 0.5, {NULL, &vacuum}, NULL, &(CasimirLayer){&SILICON, 0.05}, .layer_count = 1},
        -0.02738413033, 5e-6);
    check_force((MiePair){{0.2, 0},
                          0.06,
                          {&DRUDE_GOLD, &DRUDE_GOLD},
                          &DENSE_LIQUID,
                          &(CasimirLayer){&SILICA, 0.07},
                          1,
                          .temperature = ROOM},
                -0.03557316632, 0.273103372);
}

static void slopes_are_those_of_the_values(void **state) {
    (void)state;
    static const double WEIGHTS[] = {1, -8, 0, 8, -1};
    for (int body = 0; body < 2; body++) {
        MiePair pair = {
            {1, body ? 0.3 : 0}, 0.4, {&SILICA, &DRUDE_GOLD}, &DENSE_LIQUID, .wants_slope = true};
        double slope = mie_xi(&pair, 0.7).slope, rise = 0, step = 1e-3;
        for (int i = 0; i < 5; i++) {
            pair.gap = 0.4 + (i - 2) * step;
            rise += WEIGHTS[i] * mie_xi(&pair, 0.7).value;
        }
        assert_relative(slope, rise / (12 * step), 1e-7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(mirrors_match_known_figures),
                                       cmocka_unit_test(far_bodies_are_dipoles),
                                       cmocka_unit_test(real_spheres_match_known_figures),
                                       cmocka_unit_test(real_planes_match_known_figures),
                                       cmocka_unit_test(slopes_are_those_of_the_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
