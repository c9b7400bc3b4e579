/* Bodies of real materials that are small beside their distances, against coupled dipoles. */
#include "support/check.h"

#include <math.h>

#include "support/dipoles.h"
#include "support/listed.h"

enum { BODIES = 3, ALL = BODIES, PLASMA = 5 };

static const CasimirMaterial MATERIALS[BODIES] = {
    {.epsilon = 4}, {.epsilon = 2, .mu = 20}, {.drude = {.plasma = PLASMA}}};

static double clausius_mossotti(double response) {
    return 4 * M_PI * (response - 1) / (response + 2);
}

/* Unit spheres of a dielectric, a magnet and a plasma, about this far apart, with the one body left
 * out unless that is ALL. Returns their Xi as dipoles, and sets up the trial. */
static double three_spheres(double distance, double k, size_t left_out, Trial *trial) {
    const double x = hypot(PLASMA, k), london = -2 * M_PI * (1 - 3 / (x * tanh(x)) + 3 / (x * x));
    const Dipole all[BODIES] = {{{0, 0, 0}, clausius_mossotti(4), 0},
                                {{distance, 0, 0}, clausius_mossotti(2), clausius_mossotti(20)},
                                {{0.27 * distance, 0.83 * distance, 0.33 * distance},
                                 4 * M_PI * PLASMA * PLASMA / (PLASMA * PLASMA + 3 * k * k),
                                 london}};
    Dipole dipoles[BODIES];
    trial->body_count = 0;
    trial->settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    for (size_t b = 0; b < BODIES; b++) {
        if (b == left_out)
            continue;
        dipoles[trial->body_count] = all[b];
        trial_add(trial, sphere_of(1), all[b].position[0], all[b].position[1], all[b].position[2]);
        trial->bodies[trial->body_count - 1].material = &MATERIALS[b];
    }
    return dipoles_xi(dipoles, trial->body_count, k);
}

static void three_spheres_are_coupled_dipoles(void **state) {
    (void)state;
    const double distance = 1000, k = 1 / distance;
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 2e-3);
    double truth = three_spheres(distance, k, ALL, &trial);
    listed_check(trial, k, truth, 2e-5);
}

/* What is left of Xi without the three pairs is of the third order in the polarizabilities, and Xi
 * of the second. So the volume that flat triangles lack drops out of this ratio. */
static double non_additive_part(const double xi[BODIES + 1]) {
    return (xi[ALL] - xi[0] - xi[1] - xi[2]) / pow(fabs(xi[ALL]), 1.5);
}

static void three_spheres_are_more_than_their_pairs(void **state) {
    (void)state;
    const double wavenumbers[] = {0, 0.03};
    for (size_t j = 0; j < 2; j++) {
        Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, 1e-7);
        trial_use_uniform(&trial, 0.8);
        trial_use_wavenumbers(&trial, &wavenumbers[j], 1);
        double truths[BODIES + 1], values[BODIES + 1];
        for (size_t left_out = 0; left_out <= ALL; left_out++) {
            truths[left_out] = three_spheres(30, wavenumbers[j], left_out, &trial);
            values[left_out] = trial_value(&trial);
        }
        assert_relative(non_additive_part(values), non_additive_part(truths), 0.03);
    }
}

/* Spheres cannot show a fault at an edge. A unit cube's polarizability is known for an infinite
 * response and for none (Helsing and Perfekt, 2013), and a plasma with a thin skin has both. */
static void cubes_of_a_plasma_have_the_known_polarizabilities(void **state) {
    (void)state;
    const double distance = 300, k = 1 / distance, electric = 3.6443052, magnetic = -1.6384157;
    const CasimirMaterial plasma = {.drude = {.plasma = 1e6}};
    const Dipole dipoles[] = {{{0, 0, 0}, electric, magnetic},
                              {{distance, 0, 0}, electric, magnetic}};
    Trial trial = trial_of(box_of(1, 1, 1), box_of(1, 1, 1), distance, 1e-2);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = trial.bodies[1].material = &plasma;
    trial.bodies[1].rotation = (CasimirRotation){.axis = {1, 2, 3}, .degrees = 40};
    listed_check(trial, k, dipoles_xi(dipoles, 2, k), 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_spheres_are_coupled_dipoles),
        cmocka_unit_test(three_spheres_are_more_than_their_pairs),
        cmocka_unit_test(cubes_of_a_plasma_have_the_known_polarizabilities)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
