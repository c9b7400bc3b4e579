#include "trial.h"

#include <math.h>

#include "base/random.h"
#include "check.h"
#include "multipole.h"

static const char *const NAMES[TRIAL_BODIES] = {"a", "b", "c", "d", "e", "f", "g", "h"};

CasimirShapeSpec sphere_of(double radius) {
    return (CasimirShapeSpec){.type = CASIMIR_SPHERE, .radius = radius};
}

CasimirShapeSpec box_of(double x, double y, double z) {
    return (CasimirShapeSpec){.type = CASIMIR_BOX, .size = {x, y, z}};
}

void trial_add(Trial *trial, CasimirShapeSpec shape, double x, double y, double z) {
    trial->bodies[trial->body_count] =
        (CasimirBody){.name = NAMES[trial->body_count], .shape = shape, .position = {x, y, z}};
    trial->body_count++;
}

Trial trial_of(CasimirShapeSpec first, CasimirShapeSpec second, double x, double tolerance) {
    Trial trial = {.settings = casimir_settings_default()};
    trial.settings.tolerance = tolerance;
    trial_add(&trial, first, 0, 0, 0);
    trial_add(&trial, second, x, 0, 0);
    return trial;
}

void trial_use_uniform(Trial *trial, double size) {
    trial->settings.discretization.type = CASIMIR_DISCRETIZATION_UNIFORM;
    trial->settings.discretization.sizes[trial->settings.discretization.size_count++] = size;
}

void trial_use_wavenumbers(Trial *trial, const double *wavenumbers, size_t count) {
    trial->settings.wavenumbers = wavenumbers;
    trial->settings.wavenumber_count = count;
}

CasimirScene *trial_scene(const Trial *trial) {
    int dimension = trial->bodies[0].shape.type >= CASIMIR_CIRCLE ? 2 : 3;
    CasimirSceneSpec spec = {dimension, trial->bodies, trial->body_count, &trial->sweep,
                             trial->sweep.count > 0};
    CasimirScene *scene;
    CasimirError error;
    assert_ok(casimir_scene_create(&spec, &scene, &error), &error);
    return scene;
}

CasimirResult *trial_run(const Trial *trial) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirResult *result;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    assert_ok(casimir_study_run(study, 2, &result, &error), &error);
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return result;
}

double trial_value(const Trial *trial) {
    CasimirResult *result = trial_run(trial);
    double value =
        trial->settings.wavenumber_count ? result->points->nodes->value : result->points->energy;
    casimir_result_destroy(result);
    return value;
}

Draw trial_draw_spheres(uint64_t seed) {
    seed = random_mix(seed + 1);
    Draw draw = {.ratio = pow(20, random_unit(&seed))};
    draw.gap = 0.1 * pow(1000, random_unit(&seed));
    draw.tolerance = pow(10, -2 - 3 * random_unit(&seed));
    double scale = 1e-9 * pow(1e12, random_unit(&seed));
    Trial trial = trial_of(sphere_of(scale), sphere_of(draw.ratio * scale), 0, draw.tolerance);
    double gap = draw.gap * scale, z = 2 * random_unit(&seed) - 1,
           angle = 2 * M_PI * random_unit(&seed);
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP,
        .count = 1,
        .values = &gap,
        .body = random_bits(&seed) % 2,
        .direction = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z}};
    double truth =
        multipole_energy((MultipolePair){.radii = {1, draw.ratio}, .gap = draw.gap}) / scale;
    CasimirResult *result = trial_run(&trial);
    draw.reported = fabs(result->points->error / truth);
    draw.actual = fabs(result->points->energy / truth - 1);
    draw.converged = result->points->converged;
    casimir_result_destroy(result);
    return draw;
}
