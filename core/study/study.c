#include "study/study.h"

#include <cblas.h>

#include "base/memory.h"
#include "casimir/task.h"
#include "study/coarse_mesh.h"
#include "study/element_checks.h"
#include "study/level.h"
#include "study/limit.h"
#include "study/meshless.h"
#include "study/nodes.h"
#include "study/poses.h"
#include "study/surface_doubt.h"

CasimirPlatform casimir_platform(void) {
    return (CasimirPlatform){CASIMIR_VERSION, backend_chosen()->name, openblas_get_config(),
                             openblas_get_corename()};
}

static CasimirStatus refuse_size(const CasimirStudy *study, const Level *level,
                                 CasimirError *error) {
    const char *advice = study_is_meshless(study)
                             ? "Widen the gap, or make the far larger of two spheres a plane"
                         : study_is_adaptive(study) ? "Widen the gap or simplify the mesh"
                         : level->meshes && !level->meshes->owned
                             ? "Use a coarser mesh or the discretization \"auto\""
                             : "Use a larger mesh size";
    const char *pointer = study->settings.discretization.type == CASIMIR_DISCRETIZATION_UNIFORM
                              ? "/discretization/sizes"
                              : "/bodies";
    double limit = study->settings.limits.memory_bytes / 1e9;
    if (level->state == LEVEL_TOO_LARGE)
        return casimir_fail(error, CASIMIR_TOO_LARGE, pointer,
                            "The mesh would have over %.0f unknowns a body, and its matrix would "
                            "exceed the memory limit of %.3g GB. %s, or allow more memory.",
                            sqrt(limit * 1e9) / 2, limit, advice);
    return casimir_fail(
        error, CASIMIR_TOO_LARGE, pointer,
        "%zu unknowns need %.3g GB, over the memory limit of %.3g GB. %s, or allow more memory.",
        level->unknowns, level->cost.memory_bytes / 1e9, limit, advice);
}

/* The levels that no result can do without. */
static CasimirStatus make_first_levels(CasimirStudy *study, Band *band, CasimirError *error) {
    int count = study_is_adaptive(study) ? 1 : level_count(study);
    for (int index = 0; index < count; index++) {
        Limit limit;
        if (limit_find(study, band, index, &limit, error))
            return error->status;
        if (limit)
            return refuse_size(study, &band->levels[index], error);
    }
    if (count == 2 &&
        level_mesh_size(study, &band->levels[0]) < 1.02 * level_mesh_size(study, &band->levels[1]))
        return casimir_fail(error, CASIMIR_INVALID, "/discretization/sizes",
                            "Both sizes give about the same mesh, of size %.3g, so there is "
                            "nothing to extrapolate from. Make the fine size smaller.",
                            level_mesh_size(study, &band->levels[1]));
    return CASIMIR_OK;
}

static CasimirStatus set_up(CasimirStudy *study, CasimirError *error) {
    CasimirSettings *settings = &study->settings;
    /* Two planes always give their pressure. */
    settings->force |= study->scheme == CASIMIR_SCHEME_LIFSHITZ && !settings->wavenumber_count;
    double *copy = array_create(settings->wavenumber_count, sizeof *copy);
    for (size_t i = 0; copy && i < settings->wavenumber_count; i++)
        copy[i] = settings->wavenumbers[i];
    settings->wavenumbers = copy;
    if (!copy || !poses_arrange(study) || !surface_doubt_prepare(study) ||
        !nodes_prepare(study->scene, settings->field, study))
        return fail_no_memory(error);
    /* With no search for defects, a mesh is left alone until a task shows that it was accepted. */
    if (study->only_computes && !study_is_meshless(study) && elements_check_searches(study))
        return CASIMIR_OK;
    if (!study_is_meshless(study) && elements_check(study, error))
        return error->status;
    if (settings->quadrature.type == CASIMIR_QUADRATURE_TRAPEZOID &&
        settings->quadrature.cutoff == 0 &&
        log(10 / settings->tolerance) / (2 * study->bands->gap) > GREATEST_CUTOFF)
        return casimir_fail(error, CASIMIR_INVALID, "/quadrature",
                            "The \"trapezoid\" rule in exp(-k) suits gaps near 1, not %.3g. Use a "
                            "smaller unit of length, or the quadrature \"auto\".",
                            study_gap(study, study->bands->points[0]));
    for (size_t b = 0; b < study->band_count; b++)
        if (make_first_levels(study, &study->bands[b], error))
            return error->status;
    if (!study_is_adaptive(study) && !study->only_computes)
        coarse_mesh_warn(study);
    return study->warnings.failed ? fail_no_memory(error) : CASIMIR_OK;
}

static CasimirStatus create(const CasimirScene *scene, const CasimirSettings *settings,
                            bool only_computes, CasimirStudy **study, CasimirError *error) {
    *study = NULL;
    if (settings_check(scene, settings, error))
        return error->status;
    CasimirStudy *made = calloc(1, sizeof *made);
    if (!made)
        return fail_no_memory(error);
    *made = (CasimirStudy){.scene = scene,
                           .settings = *settings,
                           .only_computes = only_computes,
                           .backend = backend_chosen(),
                           .scheme = scheme_choose(scene, settings),
                           .dimension = casimir_scene_dimension(scene),
                           .point_count = casimir_scene_point_count(scene)};
    CasimirStatus status = set_up(made, error);
    if (status)
        casimir_study_destroy(made);
    else
        *study = made;
    return status;
}

CasimirStatus casimir_study_create(const CasimirScene *scene, const CasimirSettings *settings,
                                   CasimirStudy **study, CasimirError *error) {
    return create(scene, settings, false, study, error);
}

CasimirStatus casimir_study_create_for_tasks(const CasimirScene *scene,
                                             const CasimirSettings *settings, CasimirStudy **study,
                                             CasimirError *error) {
    return create(scene, settings, true, study, error);
}

void casimir_study_destroy(CasimirStudy *study) {
    if (!study)
        return;
    level_unprepare(study);
    nodes_release(study);
    for (size_t b = 0; b < study->band_count; b++)
        for (int level = 0; level < MAX_LEVELS; level++)
            level_destroy(study, &study->bands[b].levels[level]);
    surface_doubt_release(study);
    texts_clear(&study->warnings);
    texts_clear(&study->forecast_warnings);
    free((double *)study->settings.wavenumbers);
    free(study->scene_bodies);
    free(study->shapes);
    free(study->walls);
    free(study->shape_of);
    free(study->placements);
    free(study->pose_keys);
    free(study->points_by_gap);
    free(study->bands);
    free(study);
}
