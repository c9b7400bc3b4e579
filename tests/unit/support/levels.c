#include "levels.h"

#include <math.h>
#include <stdlib.h>

#include "casimir/task.h"
#include "check.h"
#include "study/request.h"
#include "study/value.h"

static double xi_at_level(CasimirStudy *study, int level) {
    Request *request = calloc(1, request_size(1));
    *request = (Request){.level = (uint64_t)level,
                         .node_kind = NODES_LISTED,
                         .node_count = study->settings.wavenumber_count,
                         .point_count = 1};
    CasimirOutcome *outcome;
    CasimirError error;
    assert_ok(casimir_study_compute(study, (CasimirBytes){request, request_size(1)},
                                    (CasimirBytes){0}, (CasimirThreads){.count = 2}, &outcome,
                                    &error),
              &error);
    double xi = ((const double *)outcome->values->bytes.data)[VALUE_XI];
    casimir_outcome_destroy(outcome);
    free(request);
    return xi;
}

static void check_fall(double coarse, double fine, double truth, double least, double most) {
    assert_near(log(fabs((coarse - truth) / (fine - truth))), log(least * most) / 2,
                log(most / least) / 2);
}

void levels_check_rate(const Trial *trial, int count, double truth, double least, double most) {
    CasimirScene *scene = trial_scene(trial);
    CasimirStudy *study;
    CasimirError error;
    assert_ok(casimir_study_create(scene, &trial->settings, &study, &error), &error);
    double before = xi_at_level(study, 0);
    for (int level = 1; level < count; level++) {
        double xi = xi_at_level(study, level);
        check_fall(before, xi, truth, least, most);
        before = xi;
    }
    casimir_study_destroy(study);
    casimir_scene_destroy(scene);
}

void uniform_check_rate(Trial trial, double size, double truth, double least, double most) {
    trial_use_uniform(&trial, size);
    double coarse = trial_value(&trial);
    trial.settings.discretization.sizes[0] /= 2;
    check_fall(coarse, trial_value(&trial), truth, least, most);
}
