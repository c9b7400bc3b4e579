#include "loads.h"

#include "base/vec3.h"
#include "check.h"

Trial three_unlike_bodies(bool with_plane) {
    Trial trial = trial_of(
        box_of(1, 0.6, 0.8),
        (CasimirShapeSpec){.type = CASIMIR_ELLIPSOID, .semi_axes = {0.4, 0.8, 0.5}}, 1.7, 1e-6);
    trial.bodies[1].rotation = (CasimirRotation){{1, 2, 3}, 40};
    trial_add(&trial, with_plane ? (CasimirShapeSpec){.type = CASIMIR_PLANE} : sphere_of(0.5), 0.3,
              0.4, -1.5);
    trial.bodies[2].rotation = (CasimirRotation){{1, -1, 0}, 10};
    trial_use_uniform(&trial, 0.45);
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 3;
    trial.settings.quadrature.cutoff = 1;
    return trial;
}

/* By the five-point rule. A fixed mesh and rule make the energy smooth in the pose. */
static double slope_along(Trial trial, CasimirSweep sweep, double step) {
    const double values[] = {-2 * step, -step, step, 2 * step};
    trial.sweep = sweep;
    trial.sweep.values = values;
    trial.sweep.count = 4;
    CasimirResult *result = trial_run(&trial);
    const CasimirPoint *p = result->points;
    double slope = (8 * (p[2].energy - p[1].energy) - (p[3].energy - p[0].energy)) / (12 * step);
    casimir_result_destroy(result);
    return slope;
}

void check_loads(Trial trial, double tolerance) {
    Trial loaded = trial;
    loaded.settings.force = loaded.settings.torque = true;
    CasimirResult *result = trial_run(&loaded);
    const CasimirPoint *point = result->points;
    Vec3 force = {0}, torque = {0}, along = {2.0 / 7, 3.0 / 7, -6.0 / 7};
    double allowed = tolerance * fabs(point->energy);
    for (size_t b = 0; b < trial.body_count; b++) {
        Vec3 own_force = vec3_load(point->forces[b].value),
             own_torque = vec3_load(point->torques[b].value);
        CasimirTurn turn = {b, {2, 3, -6}};
        assert_near(
            vec3_dot(own_force, along),
            -slope_along(
                trial,
                (CasimirSweep){.type = CASIMIR_SWEEP_SHIFT, .body = b, .direction = {2, 3, -6}},
                0.02),
            allowed);
        assert_near(
            vec3_dot(own_torque, along),
            -slope_along(
                trial,
                (CasimirSweep){.type = CASIMIR_SWEEP_ROTATION, .turns = &turn, .turn_count = 1},
                1) *
                180 / M_PI,
            allowed);
        force = vec3_add(force, own_force);
        torque =
            vec3_add(torque, vec3_add(own_torque,
                                      vec3_cross(vec3_load(trial.bodies[b].position), own_force)));
    }
    assert_near(vec3_norm(force) + vec3_norm(torque), 0, 1e-12);
    casimir_result_destroy(result);
}

void assert_loads_agree(const CasimirLoad *a, const CasimirLoad *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (int c = 0; c < 3; c++)
            assert_near(a[i].value[c], b[i].value[c], a[i].error + b[i].error);
}

void check_hierarchical_agrees(Trial trial, double size, CasimirMethod other) {
    trial_use_uniform(&trial, size);
    trial.settings.force = trial.settings.torque = true;
    trial.settings.quadrature.type = CASIMIR_QUADRATURE_TRAPEZOID;
    trial.settings.quadrature.nodes = 2;
    trial.settings.quadrature.cutoff = 1;
    trial.settings.solver.method = CASIMIR_METHOD_HIERARCHICAL;
    CasimirResult *found = trial_run(&trial);
    trial.settings.solver.method = other;
    CasimirResult *expected = trial_run(&trial);
    const CasimirPoint *a = found->points, *b = expected->points;
    assert_true(a->method == CASIMIR_METHOD_HIERARCHICAL && b->method == other);
    assert_true(a->error < 2e-4 * fabs(a->energy));
    assert_near(a->energy, b->energy, a->error + b->error);
    assert_loads_agree(a->forces, b->forces, trial.body_count);
    assert_loads_agree(a->torques, b->torques, trial.body_count);
    casimir_result_destroy(found);
    casimir_result_destroy(expected);
}
