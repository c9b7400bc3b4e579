#include "study/meshless.h"

#include "base/digest.h"
#include "base/memory.h"
#include "geometry/placement.h"
#include "spheres/gap_series.h"
#include "spheres/lifshitz.h"
#include "study/value.h"

/* Raise it with every change to what spheres/ computes: it retires the stored values. */
enum { MESHLESS_VERSION = 2 };

/* The accuracy of the first level, and its gain from each level to the next. The accuracy is a
 * bound by itself (tests/bench/plane_waves.c), so the change between levels is only a safeguard: it
 * covers what is left even if the error fell by just 5 a level. */
static const double FIRST_ACCURACY = 1e-3, LEVEL_GAIN = 16, CHANGE_SHARE = 0.25;

/* Seconds on one core: for a task; for each item of a PlaneWaveSize, the products with derivatives
 * and without; and for a value that needs no matrix. */
static const double TASK_SECONDS = 4e-4, SAMPLE_SECONDS = 2e-7, TRANSFORM_SECONDS = 2e-9,
                    SERIES_SECONDS = 7e-10, PRODUCT_SECONDS = 2e-10, VALUE_SECONDS = 1e-5;
static const double PROCESS_BYTES = 2e7;

/* Of one task. */
enum { MOST_POINTS = 1000 };

static bool is_plane(const CasimirScene *scene, size_t body) {
    return scene_shape(scene, body)->spec.type == CASIMIR_PLANE;
}

CasimirScheme scheme_choose(const CasimirScene *scene, const CasimirSettings *settings) {
    if (casimir_scene_body_count(scene) != 2)
        return CASIMIR_SCHEME_ELEMENTS;
    if (is_plane(scene, 0) && is_plane(scene, 1))
        return CASIMIR_SCHEME_LIFSHITZ;
    bool serves = !settings_need_elements(settings);
    for (size_t b = 0; b < 2; b++)
        serves &= is_plane(scene, b) || scene_shape(scene, b)->spec.type == CASIMIR_SPHERE;
    return serves ? CASIMIR_SCHEME_PLANE_WAVES : CASIMIR_SCHEME_ELEMENTS;
}

ScattererPair meshless_pair(const CasimirScene *scene, CasimirField field) {
    bool is_scalar = field == CASIMIR_FIELD_SCALAR;
    ScattererPair pair = {.medium = is_scalar ? NULL : scene_medium(scene)};
    for (size_t b = 0; b < 2; b++) {
        const Shape *shape = scene_shape(scene, b);
        pair.bodies[b] =
            (Scatterer){shape->spec.type == CASIMIR_SPHERE ? shape->spec.radius : shape->radius,
                        is_scalar ? NULL : scene_material(scene, b), scene_layers(scene, b),
                        scene_boundary(scene, b) == CASIMIR_NEUMANN};
    }
    return pair;
}

Vec3 meshless_axis(const CasimirScene *scene, size_t point) {
    const CasimirPlacement *placements = casimir_scene_point(scene, point)->placements;
    for (size_t b = 0; b < 2; b++)
        if (is_plane(scene, b)) {
            double sign = scene_is_above(scene, point, 1 - b, b) == (b == 0) ? 1 : -1;
            return placement_turn(&placements[b], (Vec3){0, 0, sign});
        }
    Vec3 between = vec3_sub(placement_to_world(&placements[1], scene_shape(scene, 1)->centre),
                            placement_to_world(&placements[0], scene_shape(scene, 0)->centre));
    return vec3_norm(between) > 0 ? vec3_unit(between) : (Vec3){1, 0, 0};
}

static PlaneWaveJob job_of(const CasimirStudy *study, const ScattererPair *pair, const Band *band,
                           double accuracy, double k) {
    return (PlaneWaveJob){pair, k, accuracy, band->gap, study_wants_gradients(study)};
}

static GapSeries series_of(const CasimirStudy *study, const Band *band, const PlaneWaveJob *job) {
    if (study->scheme == CASIMIR_SCHEME_LIFSHITZ)
        return (GapSeries){0};
    return gap_series_plan(job, band->count, study_gap(study, band->points[0]),
                           study_gap(study, band->points[band->count - 1]));
}

static CasimirKey level_key(const CasimirStudy *study, const PlaneWaveJob *job, GapSeries series) {
    Digest digest = digest_begin();
    const char head[2] = {'w', MESHLESS_VERSION};
    digest_add(&digest, head, sizeof head);
    const Scatterer *bodies = job->pair->bodies;
    size_t first = study->scene_bodies[0];
    const double numbers[] = {bodies[first].radius, bodies[1 - first].radius, job->least_gap,
                              series.least, series.most};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        digest_add_number(&digest, numbers[i]);
    pair_digest_make(job->pair, first, &digest);
    return digest_finish(digest);
}

static Cost cost_of_waves(const PlaneWaveJob *job, PlaneWaveSize size, GapSeries series,
                          size_t point_count) {
    Cost cost = {.own_seconds = TASK_SECONDS + size.entries * SAMPLE_SECONDS +
                                size.transformed * TRANSFORM_SECONDS,
                 .pose_seconds =
                     size.products * (job->with_derivatives ? SERIES_SECONDS : PRODUCT_SECONDS)};
    if (series.node_count) {
        cost.own_seconds += (double)series.node_count * cost.pose_seconds;
        cost.pose_seconds = VALUE_SECONDS;
    }
    /* A long sweep is cut into tasks of about a second. */
    cost.share = (size_t)clamp(max(20 * cost.own_seconds, 1) / cost.pose_seconds, 1, MOST_POINTS);
    cost.memory_bytes = PROCESS_BYTES + size.bytes +
                        32 * (double)size.rows * (double)min_size(cost.share, point_count);
    return cost;
}

void meshless_make_level(const CasimirStudy *study, const Band *band, int index, Level *level) {
    ScattererPair pair = meshless_pair(study->scene, study->settings.field);
    PlaneWaveJob job =
        job_of(study, &pair, band, FIRST_ACCURACY * pow(LEVEL_GAIN, -index), 1 / band->gap);
    GapSeries series = series_of(study, band, &job);
    *level = (Level){.state = LEVEL_MADE,
                     .degree = index + 1,
                     .accuracy = job.accuracy,
                     .key = level_key(study, &job, series),
                     .unknowns = 1,
                     .cost = {TASK_SECONDS, VALUE_SECONDS, PROCESS_BYTES, MOST_POINTS}};
    if (study->scheme == CASIMIR_SCHEME_PLANE_WAVES) {
        PlaneWaveSize size = plane_waves_size(&job);
        level->unknowns = size.rows;
        level->cost = cost_of_waves(&job, size, series, band->count);
    }
}

/* A body that moves along u changes the gap at the rate n.u. Between two spheres whose centres are
 * d apart, that rate itself changes by (1 - (n.u)^2) / d. */
static void store_curvature(const CasimirStudy *study, size_t point, GapValue found,
                            double accuracy, double *value) {
    double gap = study_gap(study, point), distance = gap;
    for (size_t b = 0; b < 2; b++)
        distance += scene_shape(study->scene, b)->radius;
    double rate =
               vec3_dot(meshless_axis(study->scene, point), scene_travel(study->scene).direction),
           bend = max(1 - rate * rate, 0) / distance;
    double *entries = value + value_curvature_at(study);
    entries[CURVATURE] = rate * rate * found.curvature + bend * found.slope;
    entries[CURVATURE_ERROR] =
        accuracy * (rate * rate * (fabs(found.curvature) + found.magnitude / (gap * gap)) +
                    bend * (fabs(found.slope) + found.magnitude / gap));
}

/* The forces lie along the axis, and there are no torques about a sphere's centre. The plane's is
 * about its own position. */
static void store_slopes(const CasimirStudy *study, size_t point, GapValue found, double *value) {
    const CasimirPlacement *placements = casimir_scene_point(study->scene, point)->placements;
    Vec3 axis = meshless_axis(study->scene, point);
    for (size_t i = 0; i < 2; i++) {
        size_t b = study->scene_bodies[i];
        Vec3 slope = vec3_scale(axis, b ? found.slope : -found.slope), moment = {0};
        if (is_plane(study->scene, b) && !is_plane(study->scene, 1 - b))
            moment = vec3_cross(
                vec3_sub(vec3_load(placements[1 - b].position), vec3_load(placements[b].position)),
                slope);
        const double entries[6] = {slope.x, slope.y, slope.z, moment.x, moment.y, moment.z};
        for (size_t e = 0; e < 6; e++)
            value[value_gradients_at(study) + 6 * i + e] = entries[e];
    }
}

CasimirStatus meshless_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error) {
    const CasimirStudy *study = job->study;
    const Request *request = job->request;
    const Band *band = &study->bands[request->band];
    size_t count = request->point_count;
    double *gaps = array_create(count, sizeof *gaps),
           accuracy = band->levels[request->level].accuracy;
    GapValue *found = array_create(count, sizeof *found);
    CasimirStatus status = gaps && found ? CASIMIR_OK : fail_no_memory(error);
    ScattererPair pair = meshless_pair(study->scene, study->settings.field);
    for (size_t i = 0; !status && i < count; i++) {
        gaps[i] = study_gap(study, request->points[i]);
        if (study->scheme == CASIMIR_SCHEME_LIFSHITZ)
            found[i] = lifshitz_xi(&pair, 3, job->k, gaps[i], accuracy);
    }
    PlaneWaveJob waves = job_of(study, &pair, band, accuracy, job->k);
    if (!status && study->scheme == CASIMIR_SCHEME_PLANE_WAVES)
        status = gap_series_xi(&waves, series_of(study, band, &waves), count, gaps, job->team,
                               found, error);
    for (size_t i = 0; !status && i < count; i++) {
        if (found[i].magnitude < LEAST_MAGNITUDE)
            continue;
        double *value = outcome->values[i].bytes.data;
        value[VALUE_XI] = found[i].xi;
        value[VALUE_MAGNITUDE] = found[i].magnitude;
        if (study_wants_gradients(study))
            store_slopes(study, request->points[i], found[i], value);
        if (study->settings.force_gradient)
            store_curvature(study, request->points[i], found[i], accuracy, value);
    }
    free(gaps);
    free(found);
    return status;
}

void meshless_errors_estimate(const CasimirStudy *study, Output *outputs) {
    for (size_t i = 0; i < outputs_count(study); i++)
        outputs[i].errors.mesh = CHANGE_SHARE * outputs[i].change;
}

void meshless_report_per_area(const CasimirStudy *study, size_t index, CasimirPoint *point) {
    if (!point->forces)
        return;
    point->energy_per_area = point->energy;
    point->energy_per_area_error = point->error;
    point->pressure =
        vec3_dot(vec3_load(point->forces[1].value), meshless_axis(study->scene, index));
    point->pressure_error = point->forces[1].error;
    point->energy = point->error = NAN;
    free(point->forces);
    point->forces = NULL;
}
