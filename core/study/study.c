#include "study/study.h"

#include <cblas.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "study/cost.h"
#include "study/level.h"
#include "study/poses.h"
#include "study/settings.h"

/* Flat linear elements of this size beside the gap already err by several percent. */
static const double COARSE_SHARE = 0.6;

static const Kernel *chosen_kernel(void) {
    return kernel_choose(getenv("CASIMIR_KERNEL"));
}

CasimirPlatform casimir_platform(void) {
    return (CasimirPlatform){CASIMIR_VERSION, chosen_kernel()->name, openblas_get_config(),
                             openblas_get_corename()};
}

static CasimirStatus refuse_size(const CasimirStudy *study, const Band *band, const Level *level,
                                 CasimirError *error) {
    const char *advice = study_is_adaptive(study) ? "Widen the gap or simplify the mesh"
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
        level->unknowns, cost_of(study, band, level).memory_bytes / 1e9, limit, advice);
}

/* The levels that no result can do without. */
static CasimirStatus make_first_levels(CasimirStudy *study, Band *band, CasimirError *error) {
    int count = study_is_adaptive(study) ? 1 : level_count(study);
    for (int index = 0; index < count; index++) {
        Limit limit;
        if (cost_limit(study, band, index, &limit, error))
            return error->status;
        if (limit)
            return refuse_size(study, band, &band->levels[index], error);
    }
    if (count == 2 &&
        level_mesh_size(study, &band->levels[0]) < 1.02 * level_mesh_size(study, &band->levels[1]))
        return casimir_fail(error, CASIMIR_INVALID, "/discretization/sizes",
                            "Both sizes give about the same mesh, of size %.3g, so there is "
                            "nothing to extrapolate from. Make the fine size smaller.",
                            level_mesh_size(study, &band->levels[1]));
    return CASIMIR_OK;
}

/* Of the longest edges beside their distance from the other bodies, at the narrowest pose. */
static void warn_if_coarse(CasimirStudy *study) {
    const Level *level = &study->bands->levels[level_count(study) - 1];
    size_t point = study->bands->points[0];
    double gap = study_gap(study, point), worst = COARSE_SHARE, worst_size = 0, longest = 0,
           k = study->settings.mass;
    for (size_t s = 0; s < study->shape_count; s++) {
        const Surface *surface = level->meshes[s].surface;
        for (size_t e = 0; e < surface->element_count; e++)
            for (int c = 0; c < surface->corners; c++) {
                Vec3 from = surface->vertices[surface->elements[e][c]],
                     to = surface->vertices[surface->elements[e][(c + 1) % surface->corners]];
                double size = vec3_distance(from, to);
                longest = larger(longest, size);
                if (size <= worst * gap)
                    continue;
                double clearance = poses_clearance(study, point, s, vec3_lerp(from, to, 0.5),
                                                   size / worst + size / 2);
                double share = size / larger(clearance - size / 2, gap);
                worst_size = share > 1.001 * worst ? size : worst_size;
                worst = larger(worst, share);
            }
    }
    if (worst_size > 0)
        texts_add(&study->warnings,
                  "Triangles of size %.3g are large beside the gap of %.3g, so the result may "
                  "be far off. "
                  "Keep them under %.3g there, or use the discretization \"auto\".",
                  worst_size, gap, gap / 3);
    for (size_t s = 0; s < study->shape_count; s++)
        if (study->shapes[s]->quadratics) {
            texts_add(&study->warnings,
                      "Second-order triangles are taken flat, while gaps are those of the curved "
                      "surface. Use the discretization \"auto\" to keep their curvature.");
            break;
        }
    for (size_t i = 0; i < study->settings.wavenumber_count; i++)
        k = larger(k, study->settings.wavenumbers[i]);
    if (k * longest > 2)
        texts_add(
            &study->warnings,
            "Triangles of size %.3g are large beside 1/k = %.3g, so the result may be far off. "
            "Refine the mesh, or use the discretization \"auto\".",
            longest, 1 / k);
}

static CasimirStatus set_up(CasimirStudy *study, CasimirError *error) {
    CasimirSettings *settings = &study->settings;
    const double *given = settings->wavenumbers;
    double *copy = array_create(settings->wavenumber_count, sizeof *copy);
    settings->wavenumbers = copy;
    if (!copy || !poses_arrange(study))
        return fail_no_memory(error);
    for (size_t i = 0; i < settings->wavenumber_count; i++)
        copy[i] = given[i];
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
    if (!study_is_adaptive(study))
        warn_if_coarse(study);
    return study->warnings.failed ? fail_no_memory(error) : CASIMIR_OK;
}

CasimirStatus casimir_study_create(const CasimirScene *scene, const CasimirSettings *settings,
                                   CasimirStudy **study, CasimirError *error) {
    *study = NULL;
    if (settings_check(scene, settings, error))
        return error->status;
    CasimirStudy *made = calloc(1, sizeof *made);
    if (!made)
        return fail_no_memory(error);
    *made = (CasimirStudy){.scene = scene,
                           .settings = *settings,
                           .kernel = chosen_kernel(),
                           .dimension = casimir_scene_dimension(scene),
                           .point_count = casimir_scene_point_count(scene)};
    CasimirStatus status = set_up(made, error);
    if (status)
        casimir_study_destroy(made);
    else
        *study = made;
    return status;
}

void casimir_study_destroy(CasimirStudy *study) {
    if (!study)
        return;
    level_unprepare(study);
    for (size_t b = 0; b < study->band_count; b++)
        for (int level = 0; level < MAX_LEVELS; level++)
            level_destroy(study, &study->bands[b].levels[level]);
    texts_clear(&study->warnings);
    texts_clear(&study->forecast_warnings);
    free((double *)study->settings.wavenumbers);
    free(study->scene_bodies);
    free(study->shapes);
    free(study->shape_of);
    free(study->placements);
    free(study->pose_keys);
    free(study->points_by_gap);
    free(study->bands);
    free(study);
}
