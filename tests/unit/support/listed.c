#include "listed.h"

#include <math.h>

#include "check.h"
#include "draw_materials.h"

Trial trial_of_mie(const MiePair *pair, double tolerance) {
    Trial trial = trial_of(sphere_of(pair->radii[0]),
                           pair->radii[1] > 0 ? sphere_of(pair->radii[1])
                                              : (CasimirShapeSpec){.type = CASIMIR_PLANE},
                           0, tolerance);
    trial.bodies[0].position[2] = pair->radii[0] + pair->radii[1] + pair->gap;
    trial_use_materials(&trial, pair);
    return trial;
}

void listed_check(Trial trial, double k, double truth, double known_to) {
    trial_use_wavenumbers(&trial, &k, 1);
    CasimirResult *result = trial_run(&trial);
    const CasimirNode *node = result->points->nodes;
    assert_true(result->points->converged);
    assert_near(node->value, truth, node->error + known_to * fabs(truth));
    casimir_result_destroy(result);
}

void listed_check_methods(Trial trial, double tolerance) {
    static const double WAVENUMBERS[] = {0, 0.2, 0.4};
    trial_use_wavenumbers(&trial, WAVENUMBERS, 3);
    CasimirResult *first = trial_run(&trial);
    for (int variant = 0; variant < 5; variant++) {
        trial.settings.solver.method = variant == 0  ? CASIMIR_METHOD_DENSE
                                       : variant < 3 ? CASIMIR_METHOD_ARNOLDI
                                                     : CASIMIR_METHOD_INVERSE_FREE;
        trial.settings.solver.recycle = variant == 2 || variant == 4;
        CasimirResult *result = trial_run(&trial);
        for (size_t j = 0; j < 3; j++)
            assert_relative(result->points->nodes[j].value, first->points->nodes[j].value,
                            tolerance);
        casimir_result_destroy(result);
    }
    casimir_result_destroy(first);
}
