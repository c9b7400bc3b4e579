#include "draw_laboratory.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "check.h"
#include "draw_materials.h"
#include "spheres/lifshitz.h"
#include "spheres/plane_waves.h"
#include "staging.h"
#include "study/meshless.h"

typedef struct DenseSum {
    ScattererPair pair;
    double gap;
    GapValue total;
} DenseSum;

/* False once the terms are negligible. */
static bool add_term(DenseSum *sum, double k, double weight) {
    GapValue term;
    CasimirError error;
    if (pair_kappa(&sum->pair, k) * sum->gap > 20)
        return false;
    PlaneWaveJob job = {&sum->pair, k, 1e-8, sum->gap, true};
    if (isinf(sum->pair.bodies[0].radius))
        term = lifshitz_xi(&sum->pair, 3, k, sum->gap, 1e-13);
    else
        assert_ok(plane_waves_xi(&job, 1, &sum->gap, NULL, &term, &error), &error);
    gap_value_add(&sum->total, weight, term);
    return true;
}

/* The first Matsubara terms one by one, and the rest by Euler and Maclaurin's formula. */
static GapValue dense_sum(const Trial *trial, double gap, int terms, double step) {
    CasimirScene *scene = trial_scene(trial);
    DenseSum sum = {meshless_pair(scene, trial->settings.field), gap, {0, 0, 0, 0}};
    double temperature = trial->settings.temperature, spacing = 2 * M_PI * temperature;
    const double last_shares[] = {1 + 17.0 / 5760, 1 - 291.0 / 5760, 291.0 / 5760, -17.0 / 5760};
    for (int n = 0; temperature > 0 && n <= terms + 2; n++)
        add_term(&sum, n * spacing,
                 temperature * (n == 0          ? 0.5
                                : n < terms - 1 ? 1
                                                : last_shares[n - terms + 1]));
    /* The trapezoid rule in log k, whose first node stands for all below it. */
    double start = (terms + 0.5) * spacing, k = 1e-6 * start + 1e-11 / gap;
    for (int i = 0; add_term(&sum, start + k, step * k / (2 * M_PI * (i ? 1 : -expm1(-step)))); i++)
        k *= exp(step);
    casimir_scene_destroy(scene);
    return sum.total;
}

static Draw draw_pair(uint64_t seed, bool has_spheres, double loosest, double tightest) {
    DrawnScene drawn;
    draw_material_scene(&seed, 5, 1, 100, &drawn);
    MiePair *pair = &drawn.pair;
    double gap = draw_log_uniform(&seed, 0.005, 10),
           radius = gap * draw_log_uniform(&seed, 0.01, 100);
    double second = has_spheres ? radius * pair->radii[1] / pair->radii[0] : 0;
    drawn.layer.thickness *= gap / pair->gap;
    Trial trial =
        trial_of(has_spheres ? sphere_of(radius) : PLANE, second > 0 ? sphere_of(second) : PLANE, 0,
                 draw_log_uniform(&seed, loosest, tightest));
    trial_use_materials(&trial, pair);
    trial.bodies[0].rotation = (CasimirRotation){{1, 0, 0}, 180};
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 1, .values = &gap, .direction = {0, 0, 1}};
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    trial.settings.force = trial.settings.force_gradient = true;
    CasimirResult *result = trial_run(&trial);
    const CasimirPoint *point = result->points;
    GapValue truth =
        has_spheres ? dense_sum(&trial, gap, 48, 0.35) : dense_sum(&trial, gap, 400, 0.15);
    Draw draw = draw_begin(&trial, point);
    draw_compare(&draw, fabs((has_spheres ? point->energy : point->energy_per_area) - truth.xi),
                 has_spheres ? point->error : point->energy_per_area_error, truth.xi);
    draw_compare(&draw,
                 fabs((has_spheres ? point->forces->value[2] : point->pressure) + truth.slope),
                 has_spheres ? point->forces->error : point->pressure_error, truth.slope);
    draw_compare(&draw, fabs(point->force_gradient + truth.curvature), point->force_gradient_error,
                 truth.curvature);
    snprintf(draw.scene, sizeof draw.scene, "%s %.3g, %s %.3g%s, in %s, gap %.3g, T gap %.2g",
             drawn.bodies[0].name, has_spheres ? radius : 0, drawn.bodies[1].name, second,
             pair->layer_count ? " coated" : "", drawn.medium.name, gap, pair->temperature * gap);
    casimir_result_destroy(result);
    return draw;
}

Draw draw_plates(uint64_t seed) {
    return draw_pair(seed, false, 1e-2, 1e-7);
}

Draw draw_tight_plates(uint64_t seed) {
    return draw_pair(seed, false, 1e-7, 1e-10);
}

Draw draw_laboratory(uint64_t seed) {
    return draw_pair(seed, true, 1e-2, 1e-5);
}

Draw draw_gradient(uint64_t seed) {
    double other = draw_one_in(&seed, 3) ? 0 : draw_log_uniform(&seed, 1, 4),
           gap = draw_log_uniform(&seed, 0.4, 30), none = 0,
           slant = draw_one_in(&seed, 2) ? 0 : M_PI / 2 * random_unit(&seed);
    Trial trial = trial_of(other > 0 ? sphere_of(other) : PLANE, sphere_of(1), 0,
                           draw_log_uniform(&seed, 3e-2, 3e-4));
    trial.bodies[1].position[2] = other + gap + 1;
    trial.sweep = (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT,
                                 .count = 1,
                                 .values = &none,
                                 .body = random_bits(&seed) % 2,
                                 .direction = {0.6 * sin(slant), 0.8 * sin(slant), cos(slant)}};
    trial.settings.temperature = draw_one_in(&seed, 3) ? draw_log_uniform(&seed, 0.01, 1) / gap : 0;
    trial.settings.force_gradient = true;
    CasimirResult *result = trial_run(&trial);
    Draw draw = draw_begin(&trial, result->points);
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    trial.settings.tolerance = 1e-7;
    CasimirResult *truth = trial_run(&trial);
    draw_compare(&draw, fabs(result->points->force_gradient - truth->points->force_gradient),
                 result->points->force_gradient_error, truth->points->force_gradient);
    snprintf(draw.scene, sizeof draw.scene, "radii %.3g and 1, gap %.3g, slant %.2f, T %.2g", other,
             gap, slant, trial.settings.temperature);
    casimir_result_destroy(result);
    casimir_result_destroy(truth);
    return draw;
}
