/* Bodies and planes of real materials under the elements, against Mie's multipoles and their
 * limits. */
#include "support/check.h"

#include <math.h>

#include "assembly/quadrature/rules.h"
#include "support/listed.h"
#include "support/loads.h"
#include "support/models.h"

static const CasimirMaterial GLASS = {.epsilon = 4}, MAGNET = {.epsilon = 1.2, .mu = 20};

static void check_mie(MiePair pair, double k, double tolerance) {
    listed_check(trial_of_mie(&pair, tolerance), k, mie_xi(&pair, k).value, 1e-7);
}

/* K changes its form between 0.01 and 0.1. */
static void dielectrics_match_down_to_the_static_limit(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 1e-8, 0.005, 0.1};
    for (size_t j = 0; j < 4; j++)
        check_mie((MiePair){.radii = {1, 1}, .gap = 1.5, .materials = {&GLASS, &GLASS}},
                  wavenumbers[j], 1e-2);
    check_mie((MiePair){.radii = {1, 1}, .gap = 1e5, .materials = {&GLASS, &GLASS}}, 1e-5, 1e-2);
}

static void metals_match_from_a_nanoparticle_to_a_thin_skin(void **state) {
    (void)state;
    check_mie((MiePair){.radii = {0.1, 0.1}, .gap = 0.2, .materials = {&DRUDE_GOLD, &PLASMA_GOLD}},
              0, 1e-2);
    check_mie(
        (MiePair){.radii = {0.005, 0.005}, .gap = 0.01, .materials = {&DRUDE_GOLD, &DRUDE_GOLD}},
        30, 1e-2);
    check_mie((MiePair){.radii = {50, 50}, .gap = 100, .materials = {&PLASMA_GOLD, &PLASMA_GOLD}},
              0.005, 2e-3);
}

static void magnets_and_liquids_repel(void **state) {
    (void)state;
    const MiePair magnet = {.radii = {1, 1}, .gap = 2, .materials = {&MAGNET, NULL}},
                  liquid = {.radii = {0.1, 0.1},
                            .gap = 0.2,
                            .materials = {&SILICA, &DRUDE_GOLD},
                            .medium = &DENSE_LIQUID};
    assert_true(mie_xi(&magnet, 0.3).value > 0 && mie_xi(&liquid, 3).value > 0);
    check_mie(magnet, 0.3, 1e-2);
    check_mie(liquid, 3, 1e-2);
}

static void a_coated_plane_and_a_film_match(void **state) {
    (void)state;
    const CasimirLayer oxide = {&SILICA, 0.05}, film = {&DRUDE_GOLD, 0.01};
    for (int k = 0; k < 4; k += 3) {
        check_mie((MiePair){.radii = {0.2},
                            .gap = 0.2,
                            .materials = {NULL, &SILICON},
                            .layers = &oxide,
                            .layer_count = 1},
                  k, 1e-3);
        check_mie((MiePair){.radii = {0.2},
                            .gap = 0.3,
                            .materials = {&GLASS, &POLAR_LIQUID},
                            .medium = &POLAR_LIQUID,
                            .layers = &film,
                            .layer_count = 1},
                  k, 1e-2);
    }
    check_mie((MiePair){.radii = {1}, .gap = 1e5, .materials = {NULL, &GLASS}}, 1e-5, 1e-3);
}

/* The waves against the image, for bodies side by side, and for bodies so far apart that the waves
 * get a window. The force between those is a millionth of that toward the plane. */
static void a_plane_of_great_permittivity_is_a_mirror(void **state) {
    (void)state;
    const CasimirMaterial plasma = {.drude = {.plasma = 1e9}};
    for (int distance = 2; distance < 20; distance += 12) {
        Trial trial = trial_of(box_of(1, 0.6, 0.8), box_of(0.7, 1, 0.5), distance, 1e-8);
        trial_add(&trial, (CasimirShapeSpec){.type = CASIMIR_PLANE}, 0, 0, -1);
        trial_use_uniform(&trial, 1);
        trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
        trial.settings.quadrature = three_unlike_bodies(true).settings.quadrature;
        trial.settings.force = true;
        trial.bodies[0].material = &GLASS;
        CasimirResult *mirror = trial_run(&trial);
        trial.bodies[2].material = &plasma;
        CasimirResult *waves = trial_run(&trial);
        assert_relative(waves->points->energy, mirror->points->energy, 1e-7);
        assert_relative(waves->points->forces[0].value[0], mirror->points->forces[0].value[0],
                        1e-2);
        casimir_result_destroy(mirror);
        casimir_result_destroy(waves);
    }
}

static void loads_are_the_slopes_of_the_energy(void **state) {
    (void)state;
    const CasimirLayer coating = {&MAGNET, 0.2};
    Trial trial = three_unlike_bodies(true);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.settings.discretization.sizes[0] = 0.8;
    trial.settings.quadrature.nodes = 2;
    trial.settings.tolerance = 1e-5;
    trial.bodies[0].material = trial.bodies[2].material = &GLASS;
    trial.bodies[2].layers = &coating;
    trial.bodies[2].layer_count = 1;
    check_loads(trial, 1e-4);
}

/* No current circles in a dielectric ring at k = 0, and Xi leaves its value there as a k^2 + b k^3.
 * K changes its form before the last wavenumber, which must follow from the two before it. */
static void a_dielectric_ring_has_its_static_limit(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 1e-9, 0.005, 0.01, 0.02};
    Trial trial =
        trial_of((CasimirShapeSpec){.type = CASIMIR_TORUS, .major_radius = 1, .minor_radius = 0.4},
                 sphere_of(0.5), 0, 1e-6);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = &GLASS;
    trial.bodies[1].position[2] = 1.5;
    trial_use_uniform(&trial, 0.5);
    trial_use_wavenumbers(&trial, wavenumbers, 5);
    CasimirResult *result = trial_run(&trial);
    const CasimirNode *nodes = result->points->nodes;
    assert_relative(nodes[1].value, nodes[0].value, 1e-5);
    assert_relative(nodes[4].value - nodes[0].value,
                    12 * (nodes[3].value - nodes[0].value) - 32 * (nodes[2].value - nodes[0].value),
                    0.02);
    casimir_result_destroy(result);
}

/* The skin, of depth d, draws the magnetic field's wall back, so the difference falls as d does. */
static void a_growing_gold_cube_tends_to_a_conductor(void **state) {
    (void)state;
    double before = 1;
    for (int size = 1; size <= 100; size *= 10) {
        const double k = 0.5 / size;
        Trial trial = trial_of(box_of(size, size, size), box_of(size, size, size), 2 * size, 1e-4);
        trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
        trial_use_uniform(&trial, 0.4 * size);
        trial_use_wavenumbers(&trial, &k, 1);
        double conductor = trial_value(&trial);
        trial.bodies[0].material = trial.bodies[1].material = &PLASMA_GOLD;
        double shortfall = 1 - trial_value(&trial) / conductor;
        assert_true(shortfall > 0 && shortfall < before / 4);
        before = shortfall;
    }
}

/* To the leading order, Xi(0) is -6 a a' times the double integral of 1 / r^6, with the
 * polarizability a = (eps - 1) / (4 pi) of a unit of volume. */
static void faint_boxes_give_the_pairwise_sum(void **state) {
    (void)state;
    const CasimirMaterial faint = {.epsilon = 1.02};
    Rules *rules = rules_create(element_kind(2, 1), false);
    const LineRule *line = &rules->lines[6];
    double sum = 0;
    /* Along each axis the difference of two points has the density 1 - |t|. */
    for (int i = 0; i < 12 * 12 * 12; i++) {
        double square = 0, weight = 1;
        for (int axis = 0, index = i; axis < 3; axis++, index /= 12) {
            double t = line->at[index % 6],
                   offset = (index % 12 < 6 ? t : -t) + (axis == 0 ? 3 : 0);
            weight *= line->weight[index % 6] * (1 - t);
            square += offset * offset;
        }
        sum += weight / pow(square, 3);
    }
    rules_destroy(rules);
    const double zero = 0,
                 polarizability = 3 / (4 * M_PI) * (faint.epsilon - 1) / (faint.epsilon + 2);
    Trial trial = trial_of(box_of(1, 1, 1), box_of(1, 1, 1), 3, 1e-2);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = trial.bodies[1].material = &faint;
    trial_use_wavenumbers(&trial, &zero, 1);
    assert_relative(trial_value(&trial), -6 * polarizability * polarizability * sum, 5e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dielectrics_match_down_to_the_static_limit),
        cmocka_unit_test(metals_match_from_a_nanoparticle_to_a_thin_skin),
        cmocka_unit_test(magnets_and_liquids_repel),
        cmocka_unit_test(a_coated_plane_and_a_film_match),
        cmocka_unit_test(a_plane_of_great_permittivity_is_a_mirror),
        cmocka_unit_test(loads_are_the_slopes_of_the_energy),
        cmocka_unit_test(a_dielectric_ring_has_its_static_limit),
        cmocka_unit_test(a_growing_gold_cube_tends_to_a_conductor),
        cmocka_unit_test(faint_boxes_give_the_pairwise_sum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
