#include "study/proximity.h"

#include <string.h>

#include "base/digest.h"
#include "base/memory.h"
#include "proximity/shadow.h"
#include "study/frequency/measure.h"
#include "study/meshless.h"

/* Raise it with every change to what proximity/ computes: it retires the stored values. */
enum { PROXIMITY_VERSION = 1 };

/* A request's level, which no mesh has. */
static const uint64_t PROXIMITY_LEVEL = UINT64_MAX;

enum { TASK_POINTS = 32 };
static const double TASK_SECONDS = 0.03, SHADOW_SECONDS = 0.05, TASK_BYTES = 1.5e8;

/* With no gap or shift sweep, the second body is taken to move straight away from the first. */
static Travel travel_at(const CasimirStudy *study, size_t point) {
    Travel travel = scene_travel(study->scene);
    return travel.exists ? travel : (Travel){true, 1, meshless_axis(study->scene, point)};
}

static CasimirKey key_of(const CasimirStudy *study, const Band *band, size_t point) {
    Digest digest = digest_begin();
    const char head[2] = {'p', PROXIMITY_VERSION};
    digest_add(&digest, head, sizeof head);
    ScattererPair pair = meshless_pair(study->scene, study->settings.field);
    pair_digest_make(&pair, 0, &digest);
    for (size_t b = 0; b < 2; b++)
        digest_add(&digest, &scene_shape(study->scene, b)->key, sizeof(CasimirKey));
    digest_add(&digest, casimir_scene_point(study->scene, point)->placements,
               2 * sizeof(CasimirPlacement));
    Travel travel = travel_at(study, point);
    const double numbers[] = {(double)travel.body,        travel.direction.x,   travel.direction.y,
                              travel.direction.z,         study->settings.mass, band->gap,
                              study->settings.temperature};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        digest_add_number(&digest, numbers[i]);
    return digest_finish(digest);
}

double proximity_seconds(const CasimirStudy *study, size_t point_count) {
    return study->settings.proximity
               ? TASK_SECONDS +
                     (study_is_meshless(study) ? 0 : SHADOW_SECONDS) * (double)point_count
               : 0;
}

/* Takes the request. */
static bool add_task(const CasimirStudy *study, Request *request, CasimirKey id,
                     CasimirPlan *plan) {
    CasimirTask *tasks = realloc(plan->tasks, (plan->task_count + 1) * sizeof *tasks);
    if (!tasks) {
        free(request);
        return false;
    }
    double seconds = proximity_seconds(study, request->point_count);
    plan->tasks = tasks;
    plan->tasks[plan->task_count++] = (CasimirTask){
        id, {request, request_size(request->point_count)}, TASK_BYTES, seconds, 0, NULL};
    plan->seconds_left += seconds;
    return true;
}

/* For one task's worth of a band's points. */
static bool plan_share(const CasimirStudy *study, const CasimirStore *store, const Band *band,
                       size_t first, CasimirPlan *plan) {
    Request *request = calloc(1, request_size(TASK_POINTS));
    if (!request)
        return false;
    *request = (Request){.band = (uint64_t)(band - study->bands),
                         .level = PROXIMITY_LEVEL,
                         .borrowed = band->borrowed};
    Digest id = digest_begin();
    for (size_t rank = first; rank < min_size(first + TASK_POINTS, band->count); rank++) {
        CasimirPoint *point = &plan->result->points[band->points[rank]];
        CasimirKey key = key_of(study, band, band->points[rank]);
        CasimirBytes found;
        if (store->find_value(store->context, &key, &found) &&
            found.size == sizeof point->proximity) {
            memcpy(&point->proximity, found.data, found.size);
            continue;
        }
        point->provisional = true;
        point->converged = false;
        request->points[request->point_count++] = band->points[rank];
        digest_add(&id, &key, sizeof key);
    }
    plan->nodes_total++;
    if (request->point_count)
        return add_task(study, request, digest_finish(id), plan);
    plan->nodes_done++;
    free(request);
    return true;
}

static bool warn_of_empty_shadows(CasimirResult *result) {
    size_t count = 0;
    for (size_t i = 0; i < result->point_count; i++)
        count += result->points[i].proximity.energy == 0 && result->points[i].energy != 0;
    Texts warnings = {.items = result->warnings,
                      .count = result->warning_count,
                      .capacity = result->warning_count};
    if (count)
        texts_add(&warnings,
                  "The proximity estimate is 0 at %zu of %zu points, where the bodies do not face "
                  "each other along the sweep's direction. Make the last \"gap\" or \"shift\" "
                  "sweep one across the gap.",
                  count, result->point_count);
    result->warnings = warnings.items;
    result->warning_count = warnings.count;
    return !warnings.failed;
}

bool proximity_plan(const CasimirStudy *study, const CasimirStore *store, CasimirPlan *plan) {
    if (!study->settings.proximity)
        return true;
    for (const Band *band = study->bands; band < study->bands + study->band_count; band++)
        for (size_t first = 0; first < band->count; first += TASK_POINTS)
            if (!plan_share(study, store, band, first, plan))
                return false;
    return warn_of_empty_shadows(plan->result);
}

bool proximity_owns(const CasimirStudy *study, const Request *request, size_t size) {
    bool ok = study->settings.proximity && request->level == PROXIMITY_LEVEL &&
              request->point_count <= TASK_POINTS && size == request_size(request->point_count) &&
              request->band < study->band_count;
    for (size_t i = 0; ok && i < request->point_count; i++)
        ok = request->points[i] < study->point_count;
    return ok;
}

/* The wavenumbers and weights of the energy. The caller frees them; NULL if memory ran out. */
static Frequency *list_frequencies(const CasimirStudy *study, const Band *band, size_t *count) {
    Measure measure = {0};
    Frequency *frequencies = measure_make(study, band, INTEGRAL_ENERGY, &measure)
                                 ? array_create(measure.count, sizeof *frequencies)
                                 : NULL;
    *count = measure.count;
    for (size_t i = 0; frequencies && i < measure.count; i++)
        frequencies[i] =
            (Frequency){study->settings.mass + measure.atoms[i].excess, measure.atoms[i].weight};
    free(measure.atoms);
    return frequencies;
}

static CasimirStatus add_value(const CasimirStudy *study, const Band *band, size_t point,
                               PlateLaw *law, CasimirOutcome *outcome, CasimirError *error) {
    CasimirProximity *value = malloc(sizeof *value);
    if (!value)
        return fail_no_memory(error);
    outcome->values[outcome->value_count++] =
        (CasimirEntry){key_of(study, band, point), {value, sizeof *value}};
    return shadow_integrate(study->scene, point, travel_at(study, point), law, value, error);
}

CasimirStatus proximity_compute(const CasimirStudy *study, const Request *request,
                                CasimirOutcome **outcome, CasimirError *error) {
    const Band *band = &study->bands[request->band];
    ScattererPair pair = meshless_pair(study->scene, study->settings.field);
    PlateLaw law = {.pair = &pair,
                    .dimension = study->dimension,
                    .least_separation = band->gap / 2,
                    .decay = 2 * pair_kappa(&pair, study->settings.mass)};
    Frequency *frequencies = list_frequencies(study, band, &law.frequency_count);
    law.frequencies = frequencies;
    *outcome = calloc(1, sizeof **outcome);
    if (*outcome)
        (*outcome)->values = array_create(request->point_count, sizeof(CasimirEntry));
    CasimirStatus status =
        frequencies && *outcome && (*outcome)->values ? CASIMIR_OK : fail_no_memory(error);
    for (size_t i = 0; !status && i < request->point_count; i++)
        status = add_value(study, band, request->points[i], &law, *outcome, error);
    free(frequencies);
    return status;
}
