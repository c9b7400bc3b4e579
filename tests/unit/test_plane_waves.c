/* The kernels of core/spheres/, against multipoles and closed forms. */
#include <math.h>

#include "spheres/gap_series.h"
#include "spheres/lifshitz.h"
#include "support/check.h"
#include "support/made_materials.h"
#include "support/mie.h"
#include "support/multipole.h"

static const CasimirLorentz LINES[] = {{3, 2, 0.1}, {70, 0.3, 0}};
static const CasimirMaterial VACUUM = {0}, MIRROR = {.perfect_conductor = true},
                             DRUDE = {.drude = {20, 0.5}}, PLASMA = {.drude = {6, 0}},
                             GLASS = {.lorentz = LINES, .lorentz_count = 1},
                             WATER = {.lorentz = LINES, .lorentz_count = 2},
                             FERRITE = {.epsilon = 2, .mu = 9};

/* A radius of 0 is a plane. */
static ScattererPair pair_of(double first, double second) {
    return (ScattererPair){.bodies = {{.radius = first > 0 ? first : INFINITY},
                                      {.radius = second > 0 ? second : INFINITY}}};
}

static ScattererPair filled(void **state, ScattererPair pair, const CasimirMaterial *first,
                            const CasimirMaterial *second, const CasimirMaterial *medium) {
    pair.bodies[0].material = made(state, first);
    pair.bodies[1].material = made(state, second);
    pair.medium = made(state, medium);
    return pair;
}

static GapValue solve(ScattererPair pair, double k, double gap, double accuracy) {
    GapValue value;
    CasimirError error;
    PlaneWaveJob job = {&pair, k, accuracy, gap, true};
    assert_ok(plane_waves_xi(&job, 1, &gap, NULL, &value, &error), &error);
    return value;
}

static void scalar_walls_match_multipoles(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 0.02, 1.5};
    for (int kind = 0; kind < 8; kind++) {
        MultipolePair truth = {.bodies = kind & 4 ? MULTIPOLE_SPHERES : MULTIPOLE_SPHERE_AND_PLANE,
                               .radii = {1, 2.5},
                               .gap = 0.6,
                               .is_neumann = {kind & 1, kind & 2}};
        ScattererPair pair = pair_of(1, kind & 4 ? 2.5 : 0);
        for (int b = 0; b < 2; b++)
            pair.bodies[b].is_neumann = truth.is_neumann[b];
        for (size_t i = 0; i < COUNT(wavenumbers); i++)
            assert_relative(solve(pair, wavenumbers[i], 0.6, 1e-9).xi,
                            multipole_xi(truth, wavenumbers[i]), 1e-8);
    }
}

static void materials_match_mie(void **state) {
    const CasimirLayer coats[] = {{&GLASS, 0.2}, {&DRUDE, 0.03}};
    const MiePair cases[] = {{{1, 0}, 0.5, {&MIRROR, &MIRROR}, &VACUUM, NULL, 0, 0, true},
                             {{1, 2}, 0.7, {&MIRROR, &MIRROR}, &GLASS, NULL, 0, 0, true},
                             {{1, 0}, 0.5, {&DRUDE, &PLASMA}, &VACUUM, NULL, 0, 0, true},
                             {{1, 1}, 0.6, {&PLASMA, &PLASMA}, &VACUUM, NULL, 0, 0, true},
                             {{1, 0.3}, 0.4, {&DRUDE, &GLASS}, &WATER, NULL, 0, 0, true},
                             {{1, 0}, 0.8, {&VACUUM, &GLASS}, &WATER, NULL, 0, 0, true},
                             {{1, 1.5}, 0.9, {&FERRITE, &MIRROR}, &VACUUM, NULL, 0, 0, true},
                             {{1, 0}, 0.5, {&GLASS, &FERRITE}, &VACUUM, coats, 2, 0, true},
                             {{1, 0}, 30, {&PLASMA, &VACUUM}, &VACUUM, coats, 1, 0, true}};
    const double decays[] = {0, 0.003, 1.2};
    for (const MiePair *truth = cases; truth < cases + COUNT(cases); truth++) {
        ScattererPair pair = filled(state, pair_of(truth->radii[0], truth->radii[1]),
                                    truth->materials[0], truth->materials[1], truth->medium);
        Layer layers[COUNT(coats)];
        for (size_t i = 0; i < truth->layer_count; i++)
            layers[i] = (Layer){made(state, coats[i].material), coats[i].thickness};
        pair.bodies[1].layers = (Layers){truth->layer_count, layers};
        for (size_t i = 0; i < COUNT(decays); i++) {
            GapValue value = solve(pair, decays[i] / truth->gap, truth->gap, 1e-9);
            MieValue expected = mie_xi(truth, decays[i] / truth->gap);
            assert_near(value.xi, expected.value, 1e-7 * value.magnitude);
            assert_near(value.slope, expected.slope, 1e-6 * value.magnitude / truth->gap);
        }
    }
}

/* Bimonte and Emig (2012): at k = 0, Xi = sum of (2 l + 1) log(1 - exp(-(2 l + 1) mu)), where
 * cosh mu = 1 + gap / radius. */
static GapValue static_dirichlet(double radius, double gap) {
    double sine = sqrt(gap / radius * (2 + gap / radius)), mu = asinh(sine), first = 0, second = 0;
    GapValue sum = {0};
    for (int i = 1; i * mu < 50 + mu; i += 2) {
        double n = i, ratio = 1 / expm1(n * mu);
        sum.xi += n * log1p(-exp(-n * mu));
        first += n * n * ratio;
        second -= n * n * n * ratio * (1 + ratio);
    }
    sum.slope = first / (radius * sine);
    sum.curvature = (second - first * cosh(mu) / sine) / pow(radius * sine, 2);
    return sum;
}

static void each_accuracy_holds_from_a_speck_to_a_lens(void **state) {
    (void)state;
    const double radii[] = {1e-5, 0.03, 1, 70, 5000}, accuracies[] = {1e-3, 1e-6, 1e-9};
    for (size_t r = 0; r < COUNT(radii); r++)
        for (size_t a = 0; a < COUNT(accuracies); a++) {
            GapValue value = solve(pair_of(0, radii[r] * 1e-7), 0, 1e-7, accuracies[a]),
                     truth = static_dirichlet(radii[r] * 1e-7, 1e-7);
            assert_relative(value.xi, truth.xi, accuracies[a]);
            assert_relative(value.slope, truth.slope, accuracies[a]);
            assert_relative(value.curvature, truth.curvature, accuracies[a]);
        }
}

/* Two electric dipoles have Xi = -2 a1 a2 exp(-2 x) (3 + 6 x + 5 x^2 + 2 x^3 + x^4) / d^6, with
 * x = k d and a = R^3 (eps - 1) / (eps + 2) (Casimir and Polder, 1948). */
static void faint_and_distant_spheres_keep_their_digits(void **state) {
    const CasimirMaterial faint = {.epsilon = 1 + 0x1p-40};
    ScattererPair pair = filled(state, pair_of(1e-5, 2e-5), &faint, &faint, &VACUUM);
    const double wavenumbers[] = {0, 1, 40}, d = 1 + 3e-5, a = 1e-15 * 0x1p-40 / 3;
    for (size_t i = 0; i < COUNT(wavenumbers); i++) {
        double x = wavenumbers[i] * d;
        assert_relative(solve(pair, wavenumbers[i], 1, 1e-8).xi,
                        -16 * a * a * exp(-2 * x) * (3 + x * (6 + x * (5 + x * (2 + x)))) /
                            pow(d, 6),
                        3e-8 + 1e-9 * x * x);
    }
}

static void the_curvature_is_the_slope_of_the_slope(void **state) {
    const double radii[] = {0, 12}, step = 1e-4;
    for (size_t i = 0; i < COUNT(radii); i++) {
        ScattererPair pair = filled(state, pair_of(30, radii[i]), &DRUDE, &FERRITE, &GLASS);
        const double gaps[] = {1 - step, 1, 1 + step};
        GapValue values[3];
        CasimirError error;
        assert_ok(plane_waves_xi(&(PlaneWaveJob){&pair, 0.4, 1e-8, 0.9, true}, 3, gaps, NULL,
                                 values, &error),
                  &error);
        assert_relative(values[1].slope, (values[2].xi - values[0].xi) / (2 * step), 1e-6);
        assert_relative(values[1].curvature, (values[2].slope - values[0].slope) / (2 * step),
                        1e-6);
    }
}

/* The two differ as 1 / R. Near a sphere the small one is taken by its multipoles, and near a plane
 * among the plane waves. */
static void a_huge_sphere_is_a_plane_to_a_small_one(void **state) {
    const double radii[] = {0.01, 4}, wavenumbers[] = {0, 2};
    for (size_t i = 0; i < 4; i++) {
        double small = radii[i % 2], k = wavenumbers[i / 2], values[3];
        for (int j = 0; j < 3; j++)
            values[j] = solve(filled(state, pair_of(small, 3000 * j), &FERRITE, &GLASS, &VACUUM), k,
                              1, 1e-6)
                            .curvature;
        assert_relative(2 * values[2] - values[1], values[0], 2e-5);
    }
}

/* As the radius grows, Xi tends to 2 pi R times the integral of the plates' over wider gaps, so its
 * slope tends to -2 pi R times theirs. */
static void a_large_sphere_tends_to_derjaguins_limit(void **state) {
    ScattererPair pair = filled(state, pair_of(20000, 0), &DRUDE, &GLASS, &VACUUM);
    assert_relative(solve(pair, 0.7, 1, 1e-5).slope,
                    -2 * M_PI * 20000 * lifshitz_xi(&pair, 3, 0.7, 1, 1e-8).xi, 1e-4);
}

static void values_depend_on_neither_threads_nor_other_gaps(void **state) {
    ScattererPair pair = filled(state, pair_of(20, 9), &DRUDE, &PLASMA, &VACUUM);
    PlaneWaveJob job = {&pair, 0.3, 1e-4, 1, true};
    const double gaps[] = {1, 6};
    GapValue both[2], alone;
    CasimirError error;
    Team *team = team_create((CasimirThreads){.count = 3});
    assert_ok(plane_waves_xi(&job, 2, gaps, team, both, &error), &error);
    team_destroy(team);
    assert_ok(plane_waves_xi(&job, 1, gaps + 1, NULL, &alone, &error), &error);
    assert_memory_equal(&alone, &both[1], sizeof alone);
}

/* The last wavenumber lets Xi underflow within the sweep. */
static void a_long_sweep_is_interpolated_to_the_accuracy(void **state) {
    enum { GAPS = 40 };
    const double radii[] = {1e-3, 8}, wavenumbers[] = {0, 0.5, 6, 70}, accuracy = 1e-6;
    double gaps[GAPS];
    for (int g = 0; g < GAPS; g++)
        gaps[g] = 1.1 + 5.0 * g / GAPS;
    for (size_t i = 0; i < COUNT(radii) * COUNT(wavenumbers); i++) {
        ScattererPair pair = filled(state, pair_of(radii[i % 2], 0), &DRUDE, &FERRITE, &GLASS);
        PlaneWaveJob job = {&pair, wavenumbers[i / 2], accuracy, 1, true};
        GapSeries series = gap_series_plan(&job, GAPS, gaps[0], gaps[GAPS - 1]);
        assert_in_range(series.node_count, 5, GAPS / 3);
        GapValue values[GAPS];
        CasimirError error;
        assert_ok(gap_series_xi(&job, series, GAPS, gaps, NULL, values, &error), &error);
        for (int g = 0; g < GAPS; g += 13) {
            GapValue truth = solve(pair, job.k, gaps[g], 1e-9);
            double rate = 2 * job.k + 4 / gaps[g],
                   allowed = accuracy * truth.magnitude + LEAST_MAGNITUDE;
            assert_near(values[g].xi, truth.xi, allowed);
            assert_near(values[g].slope, truth.slope, allowed * rate);
            assert_near(values[g].curvature, truth.curvature, allowed * rate * rate);
        }
    }
}

/* With r1 r2 = r, Xi / area = -sum of r^n (1 + 2 n k gap) exp(-2 n k gap) / (8 pi gap^2 n^3). */
static void plates_match_their_series(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 1e-3, 0.5, 30}, gap = 0.7;
    for (int unlike = 0; unlike < 2; unlike++)
        for (size_t i = 0; i < COUNT(wavenumbers); i++) {
            ScattererPair pair = pair_of(0, 0);
            pair.bodies[1].is_neumann = unlike;
            double sum = 0, x = 2 * wavenumbers[i] * gap;
            for (int n = 100000; n > 0; n--)
                sum -= (unlike && n % 2 ? -1 : 1) * (1 + n * x) * exp(-n * x) / ((double)n * n * n);
            assert_relative(lifshitz_xi(&pair, 3, wavenumbers[i], gap, 1e-9).xi,
                            sum / (8 * M_PI * gap * gap), 1e-9);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scalar_walls_match_multipoles),
        WITH_MATERIALS(materials_match_mie),
        cmocka_unit_test(each_accuracy_holds_from_a_speck_to_a_lens),
        WITH_MATERIALS(faint_and_distant_spheres_keep_their_digits),
        WITH_MATERIALS(the_curvature_is_the_slope_of_the_slope),
        WITH_MATERIALS(a_huge_sphere_is_a_plane_to_a_small_one),
        WITH_MATERIALS(a_large_sphere_tends_to_derjaguins_limit),
        WITH_MATERIALS(values_depend_on_neither_threads_nor_other_gaps),
        WITH_MATERIALS(a_long_sweep_is_interpolated_to_the_accuracy),
        cmocka_unit_test(plates_match_their_series)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
