#include "study/cost.h"

#include "base/numbers.h"
#include "study/curvature.h"

static const double FLOPS = 8e10;          /* of level-3 BLAS */
static const double THIN_FLOPS = 4e10;     /* with a few dozen columns */
static const double STREAM_FLOPS = 4e9;    /* with one */
static const double EVALUATION = 7e-10;    /* seconds for the Green's function, with its sums */
static const double PROCESS_BYTES = 1.5e7; /* libraries, buffers and scratch space */

/* A plane without an image costs so many times a mirror's cross block. */
static const double WAVES_COST = 2;

static const Calibration *calibration_of(const CasimirStudy *study, size_t shape) {
    return study->physics->calibration(&study->walls[shape]);
}

/* The columns that a body's basis grows to: more for each digit, and for each square gap of area
 * that faces another body. */
static double expected_rank(const CasimirStudy *study, const Band *band, const Level *level,
                            size_t shape) {
    double digits = -log10(level->accuracy), radii = study->shapes[shape]->radius / band->gap;
    double facing =
        level->has_graded_edges && study->dimension == 3 ? radii * (1 + radii / 4) : radii;
    double neighbours = sqrt((double)(study->body_count + study->has_plane - 1));
    return min(16 + 0.6 * digits * digits * facing * neighbours *
                        calibration_of(study, shape)->subspace_size,
               (double)level->meshes[shape].unknowns);
}

static double points_per_element(const CasimirStudy *study, const Level *level) {
    double order = level->degree / 2.0 - log10(level->accuracy) / 3;
    return study->dimension == 2      ? 5 * (order + 1)
           : study_is_adaptive(study) ? order * order + 4
                                      : 3 + 0.2 * order * order;
}

static double assembly_seconds(const CasimirStudy *study, const Level *level,
                               const LevelMesh *mesh) {
    double elements = (double)mesh->surface->element_count,
           points = points_per_element(study, level);
    double near = study_is_adaptive(study) ? 1.8e-6 * pow(level->degree + 1, 3)
                                           : 1.8e-7 * pow(-log10(level->accuracy), 2.5);
    return EVALUATION * elements * elements * points * points / 2 + elements * near;
}

Cost cost_of(const CasimirStudy *study, const Band *band, const Level *level) {
    const CasimirSettings *settings = &study->settings;
    CasimirMethod method = settings->solver.method;
    const Axis *axis = study->axis;
    bool has_waves = study->has_plane && !wall_is_mirror(&study->walls[study->shape_count]);
    Cost cost = {.own_seconds = 4e-3, .pose_seconds = 4e-4, .memory_bytes = PROCESS_BYTES};
    for (size_t s = 0; s < study->shape_count; s++) {
        double n = (double)level->meshes[s].unknowns,
               factoring = method == CASIMIR_METHOD_INVERSE_FREE ? 0 : n * n * n / 3 / FLOPS;
        cost.own_seconds += axis->integral_cost * calibration_of(study, s)->integral_cost *
                                assembly_seconds(study, level, &level->meshes[s]) +
                            axis->algebra_cost * factoring;
        cost.memory_bytes += axis->own_bytes * 4 * n * (n + 256);
    }
    double others = (double)(study->has_plane ? 2 * study->body_count - 1 : study->body_count - 1),
           ranks = 0;
    for (size_t b = 0; b < study->body_count; b++) {
        const LevelMesh *mesh = &level->meshes[study->shape_of[b]];
        double n = (double)mesh->unknowns,
               rank = expected_rank(study, band, level, study->shape_of[b]);
        double points = (double)mesh->surface->element_count * points_per_element(study, level);
        const Calibration *calibration = calibration_of(study, study->shape_of[b]);
        double pivots = 4 * rank / calibration->subspace_size / sqrt(others),
               cross_rank = pivots * calibration->leaf_rank,
               columns = 20 + 2 * rank / sqrt((double)band->count);
        if (method == CASIMIR_METHOD_DENSE)
            columns = rank = n;
        if (study_projects(study))
            columns = (rank = min(settings->solver.dimension, n)) *
                      (settings->solver.recycle || method == CASIMIR_METHOD_INVERSE_FREE
                           ? 1.5
                           : THIN_FLOPS / STREAM_FLOPS);
        /* Large curved elements need high orders even toward another body. */
        double crossing = others * ((study_is_adaptive(study) && study->dimension == 3 ? 7 : 1) *
                                        (has_waves ? WAVES_COST : 1) * calibration->integral_cost *
                                        EVALUATION * points * min(pivots, points / 4) +
                                    2 * n * min(cross_rank, n) * columns / THIN_FLOPS);
        cost.pose_seconds +=
            axis->algebra_cost *
            (crossing * (study_wants_gradients(study) ? 3.5 : 1) + n * n * columns / THIN_FLOPS);
        cost.memory_bytes += 8 * n * (6 * rank + others * min(2 * cross_rank, n)) *
                             axis->other_bytes * (method == CASIMIR_METHOD_DENSE ? 0.4 : 1);
        ranks += rank;
    }
    double reduced = study_projects(study) ? 0 : ranks;
    cost.pose_seconds +=
        reduced * reduced * reduced *
        (0.4 + 2 * study_wants_gradients(study) + 5 * (settings->eigenvalues > 0)) / FLOPS;
    cost.memory_bytes +=
        reduced * reduced * (study_wants_gradients(study) || settings->eigenvalues ? 12 : 4);
    cost.pose_seconds *= (double)curvature_poses(study);
    /* Long sweeps are cut into shares, each of which still repays its own blocks many times. */
    cost.share = (size_t)clamp(max(20 * cost.own_seconds, 1) / cost.pose_seconds, 16, 1e6);
    if (settings->solver.recycle)
        cost.memory_bytes += 24.0 * (double)level->unknowns * settings->solver.dimension *
                             (double)min_size(cost.share, band->count);
    return cost;
}
