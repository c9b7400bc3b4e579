/* A real plane as a line of images: their sums against Fresnel's coefficients, and the hierarchical
 * method that uses them against Mie's multipoles and against plane waves. */
#include <math.h>

#include "physics/images.h"
#include "support/check.h"
#include "support/listed.h"
#include "support/loads.h"
#include "support/made_materials.h"
#include "support/models.h"

static const CasimirMaterial VACUUM = {0}, FERRITE = {.epsilon = 2, .mu = 9},
                             FAINT = {.epsilon = 1.001};

/* A dipole's integral over the waves of what the images miss, against that of |r|. */
static void check_response(const Reflector *reflector, const Images *images, Response response,
                           double height, double accuracy) {
    double kappa = sqrt(reflector->kappa_squared), missed = 0, whole = 0;
    for (int i = 1; i < 1000; i++) {
        double x = 0.03 * i, w = kappa + x / height, weight = x * x * exp(-x);
        Reflection r = reflector_at(reflector, sqrt(x / height * (w + kappa)));
        double left = response == RESPONSE_TE ? r.te : r.tm;
        whole += weight * fabs(left);
        for (const Image *image = images->items; image < images->items + images->count; image++)
            left -= image->strengths[response] * exp(-w * image->depth);
        missed += weight * left;
    }
    assert_near(missed, 0, accuracy * whole);
}

static void images_sum_to_the_reflection(void **state) {
    const Layer coats[] = {{made(state, &SILICA), 0.3}, {made(state, &DRUDE_GOLD), 0.005}};
    const struct {
        const CasimirMaterial *medium, *substrate;
        size_t layer_count;
    } planes[] = {{&VACUUM, &DRUDE_GOLD, 0},
                  {&VACUUM, &PLASMA_GOLD, 0},
                  {&VACUUM, &FAINT, 0},
                  {&VACUUM, &VACUUM, 1},
                  {&DENSE_LIQUID, &FERRITE, 2}};
    const double wavenumbers[] = {0, 1e-3, 1, 100}, accuracies[] = {1e-3, 1e-7}, height = 0.2;
    for (size_t p = 0; p < COUNT(planes); p++)
        for (size_t i = 0; i < COUNT(wavenumbers); i++) {
            double accuracy = accuracies[(p + i) % 2];
            Reflector reflector;
            Images images;
            reflector_prepare(&reflector, made(state, planes[p].medium),
                              (Layers){planes[p].layer_count, coats},
                              made(state, planes[p].substrate), wavenumbers[i]);
            assert_true(images_find(&reflector, height, 4, accuracy, &images));
            assert_true(images.error <= accuracy);
            check_response(&reflector, &images, RESPONSE_TE, height, accuracy);
            check_response(&reflector, &images, RESPONSE_TM, height, accuracy);
        }
}

static void a_sphere_above_a_coated_plane_matches_mie(void **state) {
    (void)state;
    const CasimirLayer coat = {&SILICA, 0.2};
    const MiePair pairs[] = {{{1, 0}, 1, {&SILICON, &FERRITE}, NULL, &coat, 1, 0, false},
                             {{1, 0}, 1, {NULL, &PLASMA_GOLD}, &DENSE_LIQUID, NULL, 0, 0, false}};
    const double wavenumbers[] = {0.5, 0};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        Trial trial = trial_of_mie(&pairs[i], 3e-3);
        trial.settings.solver.method = CASIMIR_METHOD_HIERARCHICAL;
        listed_check(trial, wavenumbers[i], mie_xi(&pairs[i], wavenumbers[i]).value, 1e-7);
    }
}

static Trial box_above(const CasimirMaterial *material, const CasimirMaterial *substrate,
                       double height) {
    Trial trial =
        trial_stacked((CasimirShapeSpec){.type = CASIMIR_PLANE}, box_of(1, 0.8, 0.6), height);
    trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial.bodies[0].material = substrate;
    trial.bodies[1].material = material;
    return trial;
}

static void two_askew_bodies_feel_what_plane_waves_give(void **state) {
    (void)state;
    Trial trial = box_above(&SILICON, &PLASMA_GOLD, 1);
    trial_add(&trial, box_of(0.5, 0.9, 0.7), 1.7, 0.3, 1.1);
    trial.bodies[1].rotation = (CasimirRotation){{1, 2, 0.5}, 30};
    trial.bodies[2].rotation = (CasimirRotation){{2, -1, 1}, 70};
    check_hierarchical_agrees(trial, 0.6, CASIMIR_METHOD_DENSE);
}

static void check_xi_of_plane_waves(Trial trial, const CasimirLayer *layer, double k,
                                    double tolerance) {
    trial.bodies[0].layers = layer;
    trial.bodies[0].layer_count = layer != NULL;
    trial_use_uniform(&trial, 0.6);
    trial_use_wavenumbers(&trial, &k, 1);
    trial.settings.solver.method = CASIMIR_METHOD_DENSE;
    trial.settings.tolerance = tolerance / 100;
    double expected = trial_value(&trial);
    trial.settings.solver.method = CASIMIR_METHOD_HIERARCHICAL;
    trial.settings.tolerance = tolerance;
    listed_check(trial, k, expected, 0);
}

/* The film reflects only the shortest waves, and the buried metal only the longest. */
static void films_and_buried_metals_reflect_as_in_plane_waves(void **state) {
    (void)state;
    const CasimirMaterial all_but_vacuum = {.epsilon = 1 + 1e-9};
    check_xi_of_plane_waves(box_above(&DRUDE_GOLD, &VACUUM, 0.8), &(CasimirLayer){&SILICON, 1e-3},
                            1e-3, 1e-5);
    check_xi_of_plane_waves(box_above(NULL, &DRUDE_GOLD, 0.8), &(CasimirLayer){&VACUUM, 300}, 1e-3,
                            1e-3);
    check_xi_of_plane_waves(box_above(NULL, &DRUDE_GOLD, 0.8),
                            &(CasimirLayer){&all_but_vacuum, 300}, 0, 1e-3);
}

static void a_faint_body_feels_what_plane_waves_give(void **state) {
    (void)state;
    check_xi_of_plane_waves(box_above(&(CasimirMaterial){.epsilon = 1.01}, &DRUDE_GOLD, 0.8), NULL,
                            10, 1e-3);
}

/* Only its multipoles keep the digits of so distant a body. */
static void a_distant_body_turns_as_in_plane_waves(void **state) {
    (void)state;
    Trial trial = box_above(&SILICON, &DRUDE_GOLD, 1000);
    trial.bodies[1].rotation = (CasimirRotation){{1, 2, 3}, 25};
    check_hierarchical_agrees(trial, 0.6, CASIMIR_METHOD_DENSE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_MATERIALS(images_sum_to_the_reflection),
        cmocka_unit_test(a_sphere_above_a_coated_plane_matches_mie),
        cmocka_unit_test(films_and_buried_metals_reflect_as_in_plane_waves),
        cmocka_unit_test(a_faint_body_feels_what_plane_waves_give),
        cmocka_unit_test(a_distant_body_turns_as_in_plane_waves),
        cmocka_unit_test(two_askew_bodies_feel_what_plane_waves_give)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
