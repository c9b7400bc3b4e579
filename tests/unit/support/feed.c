#include "feed.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "check.h"
#include "study/request.h"
#include "study/value.h"

typedef struct Values {
    CasimirEntry *entries;
    size_t count, capacity;
} Values;

static bool find_fed(void *context, const CasimirKey *key, CasimirBytes *bytes) {
    const Values *values = context;
    for (const CasimirEntry *entry = values->entries;
         entry && entry < values->entries + values->count; entry++)
        if (memcmp(key, &entry->key, sizeof *key) == 0) {
            *bytes = entry->bytes;
            return true;
        }
    return false;
}

/* The noise is relative to the magnitude, like the mesh's error. */
static CasimirBytes make_value(const CasimirStudy *study, Fed fed, double mesh_error,
                               double noise) {
    double *value = array_create(value_length(study), sizeof *value);
    assert_non_null(value);
    value[VALUE_XI] = fed.xi + (mesh_error + noise) * fmax(fed.magnitude, fabs(fed.xi));
    value[VALUE_MAGNITUDE] = fmax(fed.magnitude, fabs(value[VALUE_XI]));
    if (study_wants_gradients(study))
        value[value_gradients_at(study)] = fed.slope * (1 + noise);
    return (CasimirBytes){value, value_length(study) * sizeof *value};
}

static void answer(const CasimirStudy *study, const Request *request, Feed feed, Values *values) {
    const Band *band = &study->bands[request->band];
    NodeSet set = request_nodes(request);
    CasimirKey series = value_series_key(study, band, &band->levels[request->level], set);
    double k = nodes_wavenumber(study, band, set, request->node);
    uint64_t seed = (uint64_t)(1e9 * fabs(log(k + 1e-300)));
    double noise =
        feed.is_noisy ? (2 * random_unit(&seed) - 1) * band->levels[request->level].accuracy : 0;
    for (size_t i = 0; i < request->point_count; i++) {
        size_t point = request->points[i];
        assert_true(array_reserve(&values->entries, &values->capacity, values->count + 1,
                                  sizeof(CasimirEntry)));
        values->entries[values->count++] =
            (CasimirEntry){value_key(study, &series, point, request->node, k),
                           make_value(study, feed.value(feed.context, study_gap(study, point), k),
                                      feed.mesh_error * pow(0.1, (double)request->level), noise)};
    }
}

/* The same shapes as Dirichlet bodies, whose levels are the cheapest to make. */
static Trial plain_twin(const Trial *trial) {
    Trial twin = *trial;
    twin.settings.field = CASIMIR_FIELD_SCALAR;
    twin.medium = NULL;
    for (CasimirBody *body = twin.bodies; body < twin.bodies + twin.body_count; body++)
        *body =
            (CasimirBody){.name = body->name,
                          .shape = body->shape,
                          .rotation = body->rotation,
                          .position = {body->position[0], body->position[1], body->position[2]}};
    return twin;
}

CasimirResult *feed_run(const Trial *trial, Feed feed) {
    Trial twin = plain_twin(trial);
    CasimirScene *scene = trial_scene(trial), *plain = trial_scene(&twin);
    CasimirStudy *study;
    CasimirError error;
    CasimirResult *result = NULL;
    Values values = {0};
    assert_ok(casimir_study_create(plain, &twin.settings, &study, &error), &error);
    nodes_release(study);
    assert_true(nodes_prepare(scene, trial->settings.field, study));
    while (!result) {
        CasimirPlan *plan;
        assert_ok(casimir_study_plan(study,
                                     &(CasimirStore){.context = &values, .find_value = find_fed},
                                     &plan, &error),
                  &error);
        for (size_t i = 0; i < plan->task_count; i++)
            answer(study, plan->tasks[i].request.data, feed, &values);
        if (plan->task_count == 0) {
            result = plan->result;
            plan->result = NULL;
        }
        casimir_plan_destroy(plan);
    }
    while (values.count > 0)
        free(values.entries[--values.count].bytes.data);
    free(values.entries);
    casimir_study_destroy(study);
    casimir_scene_destroy(plain);
    casimir_scene_destroy(scene);
    return result;
}
