/* With the slopes f_j at j steps of length h along the sweep,
 *
 *     Xi'' = (8 (f_1 - f_-1) - (f_2 - f_-2)) / (12 h) + h^4 f^(5) / 30.
 *
 * The slope changes over the length 1 / (3 / gap + 2 kappa) or a longer one. The step is a share of
 * that which balances this remainder against the slopes' own errors. */
#include "study/curvature.h"

#include <string.h>

#include "base/memory.h"
#include "geometry/placement.h"
#include "study/value.h"

static const double OFFSETS[STENCIL_POSES] = {0, 1, 2, -1, -2},
                    WEIGHTS[STENCIL_POSES] = {0, 8.0 / 12, -1.0 / 12, -8.0 / 12, 1.0 / 12};

/* The share is this times the fifth root of the accuracy. */
static const double STEP_FACTOR = 0.7;

/* The relative remainder over share^4 is 1/3 for a slope like gap^-3, and 5 for gap^-8. */
static const double REMAINDER_FACTOR = 5;

/* A slope that cancels still has the errors of one of this many times Xi over the gap. */
static const double LEAST_SLOPE = 0.1;

typedef struct Stencil {
    double share, step;
} Stencil;

static Stencil stencil_of(const NodeJob *job, size_t point) {
    const CasimirStudy *study = job->study;
    double accuracy = study->bands[job->request->band].levels[job->request->level].accuracy;
    double kappa = sqrt(material_kappa_squared(scene_medium(study->scene), job->k));
    double share = STEP_FACTOR * pow(accuracy, 0.2);
    return (Stencil){share, share / (3 / study_gap(study, point) + 2 * kappa)};
}

/* A study that is the job's, but whose points are all the stencils' poses. */
typedef struct Displaced {
    CasimirStudy study;
    CasimirScene *scene;
    Request *request;
    CasimirEntry *values;
    double *numbers;
} Displaced;

static void displaced_clear(Displaced *displaced) {
    scene_destroy_displaced(displaced->scene);
    free(displaced->study.placements);
    free(displaced->request);
    free(displaced->values);
    free(displaced->numbers);
}

/* Clear it whatever the outcome. False if memory ran out. */
static bool displace(const NodeJob *job, Displaced *displaced) {
    const CasimirStudy *study = job->study;
    size_t count = STENCIL_POSES * job->request->point_count, length = value_length(study);
    *displaced = (Displaced){*study, NULL, calloc(1, request_size(count)),
                             array_create(count, sizeof(CasimirEntry)),
                             array_create(count * length, sizeof(double))};
    CasimirPlacement *placements = displaced->study.placements =
        array_create(count * study->body_count, sizeof *placements);
    Displacement *moves = array_create(count, sizeof *moves);
    bool ok = displaced->request && displaced->values && displaced->numbers && placements && moves;
    Travel travel = scene_travel(study->scene);
    for (size_t pose = 0; ok && pose < count; pose++) {
        size_t point = job->request->points[pose / STENCIL_POSES];
        moves[pose] =
            (Displacement){point, OFFSETS[pose % STENCIL_POSES] * stencil_of(job, point).step};
        for (size_t b = 0; b < study->body_count; b++, placements++) {
            *placements = study->placements[point * study->body_count + b];
            if (study->scene_bodies[b] == travel.body)
                placement_shift(placements, moves[pose].distance, travel.direction);
        }
        displaced->request->points[pose] = pose;
        displaced->values[pose].bytes =
            (CasimirBytes){displaced->numbers + pose * length, length * sizeof(double)};
    }
    if (ok) {
        memcpy(displaced->request, job->request, sizeof(Request));
        displaced->study.point_count = displaced->request->point_count = count;
        displaced->study.scene = displaced->scene = scene_displace(study->scene, count, moves);
    }
    free(moves);
    return displaced->scene != NULL;
}

/* poses has the stencil's values, one after the other. */
static void differentiate(const NodeJob *job, size_t point, const double *poses, double *value) {
    const CasimirStudy *study = job->study;
    const Level *level = &study->bands[job->request->band].levels[job->request->level];
    Travel travel = scene_travel(study->scene);
    Stencil stencil = stencil_of(job, point);
    size_t length = value_length(study), body = 0;
    while (study->scene_bodies[body] != travel.body)
        body++;
    double curvature = 0, noise = 0, along = 0;
    for (size_t j = 0; j < STENCIL_POSES; j++) {
        const double *pose = poses + j * length;
        Vec3 slope = vec3_load(pose + value_gradients_at(study) + 6 * body);
        double magnitude = pose[VALUE_MAGNITUDE];
        curvature += WEIGHTS[j] * vec3_dot(slope, travel.direction) / stencil.step;
        along = max(along, fabs(vec3_dot(slope, travel.direction)));
        if (magnitude > 0)
            noise += fabs(WEIGHTS[j]) * (level->accuracy + pose[VALUE_ERROR] / magnitude) *
                     (fabs(slope.x) + fabs(slope.y) + fabs(slope.z) +
                      LEAST_SLOPE * magnitude / study_gap(study, point)) /
                     stencil.step;
    }
    memcpy(value, poses, length * sizeof *value);
    double size = max(fabs(curvature), along * stencil.share / stencil.step);
    value[value_curvature_at(study) + CURVATURE] = curvature;
    value[value_curvature_at(study) + CURVATURE_ERROR] =
        noise + (REMAINDER_FACTOR * pow(stencil.share, 4) + level->shear_error) * size;
}

CasimirStatus curvature_compute(const NodeJob *job, CasimirOutcome *outcome, CasimirError *error) {
    Displaced displaced;
    CasimirStatus status = displace(job, &displaced) ? CASIMIR_OK : fail_no_memory(error);
    NodeJob wider = *job;
    wider.study = &displaced.study;
    wider.request = displaced.request;
    CasimirEntry *values = outcome->values;
    outcome->values = displaced.values;
    if (!status)
        status = node_compute(&wider, outcome, error);
    outcome->values = values;
    for (size_t i = 0; !status && i < job->request->point_count; i++)
        differentiate(job, job->request->points[i], displaced.values[STENCIL_POSES * i].bytes.data,
                      values[i].bytes.data);
    displaced_clear(&displaced);
    return status;
}
