#include "trial.h"

#include "geometry/shape.h"
#include "study/study.h"
#include "support/check.h"

static const char *const NAMES[TRIAL_BODIES] = {"a", "b", "c", "d", "e", "f", "g", "h"};

CasimirShapeSpec sphere_of(double radius) {
    return (CasimirShapeSpec){.type = CASIMIR_SPHERE, .radius = radius};
}

CasimirShapeSpec box_of(double x, double y, double z) {
    return (CasimirShapeSpec){.type = CASIMIR_BOX, .size = {x, y, z}};
}

CasimirShapeSpec sheet_of(double x, double y) {
    return (CasimirShapeSpec){.type = CASIMIR_RECTANGLE, .size = {x, y}};
}

Trial trial_stacked(CasimirShapeSpec first, CasimirShapeSpec second, double height) {
    Trial trial = trial_of(first, second, 0, 1e-3);
    trial.bodies[1].position[2] = height;
    return trial;
}

void trial_add(Trial *trial, CasimirShapeSpec shape, double x, double y, double z) {
    trial->bodies[trial->body_count] =
        (CasimirBody){.name = NAMES[trial->body_count], .shape = shape, .position = {x, y, z}};
    trial->body_count++;
}

Trial trial_of(CasimirShapeSpec first, CasimirShapeSpec second, double x, double tolerance) {
    Trial trial = {.settings = casimir_settings_default()};
    trial.settings.tolerance = tolerance;
    trial.settings.discretization.type = CASIMIR_DISCRETIZATION_ELEMENTS;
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
    int dimension = shape_type_dimension(trial->bodies[0].shape.type);
    CasimirSceneSpec spec = {dimension,     trial->bodies,          trial->body_count,
                             &trial->sweep, trial->sweep.count > 0, trial->medium};
    CasimirScene *scene;
    CasimirError error;
    assert_ok(casimir_scene_create(&spec, &scene, &error), &error);
    return scene;
}

CasimirResult *trial_run_with(const Backend *backend, const Trial *trial) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirResult *result;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    study->backend = backend;
    assert_ok(casimir_study_run(study, 2, &result, &error), &error);
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return result;
}

CasimirResult *trial_run(const Trial *trial) {
    return trial_run_with(backend_chosen(), trial);
}

CasimirEstimate trial_estimate(const Trial *trial) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirEstimate estimate;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    assert_ok(casimir_study_estimate(study, 1, &estimate, &error), &error);
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return estimate;
}

double trial_value(const Trial *trial) {
    CasimirResult *result = trial_run(trial);
    double value =
        trial->settings.wavenumber_count ? result->points->nodes->value : result->points->energy;
    casimir_result_destroy(result);
    return value;
}

void trial_check_refused(const Trial *trial, CasimirStatus status, const char *pointer,
                         const char *words) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirError error;
    assert_int_equal(casimir_study_create(scene, &trial->settings, &study, &error), status);
    assert_string_equal(error.pointer, pointer);
    assert_contains(error.message, words);
    casimir_scene_destroy(scene);
}

static bool find_nothing(void *context, const CasimirKey *key, CasimirBytes *value) {
    (void)context, (void)key, (void)value;
    return false;
}

TaskIds trial_task_ids(const Trial *trial) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirPlan *plan;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    assert_ok(casimir_study_plan(study, &(CasimirStore){.find_value = find_nothing}, &plan, &error),
              &error);
    TaskIds ids = {plan->tasks[0].id, plan->tasks[plan->task_count - 1].id};
    casimir_plan_destroy(plan);
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
    return ids;
}
