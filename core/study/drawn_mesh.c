/* The elements of a level, for drawing. */
#include "base/memory.h"
#include "study/forecast.h"
#include "study/level.h"

/* Curved elements are divided until there are about this many pieces. */
enum { WANTED_PIECES = 20000, MOST_DIVISIONS = 6 };

static Band *band_of(const CasimirStudy *study, size_t point) {
    for (Band *band = study->bands; band < study->bands + study->band_count; band++)
        for (size_t i = 0; i < band->count; i++)
            if (band->points[i] == point)
                return band;
    return NULL;
}

static CasimirStatus predict_level(const CasimirStudy *study, Band *band, int *level,
                                   CasimirError *error) {
    Forecast forecast;
    if (forecast_make(study, band, &forecast, error))
        return error->status;
    *level = forecast.last_level;
    return CASIMIR_OK;
}

static int divisions_of(const Surface *surface) {
    int divisions = surface->charts ? MOST_DIVISIONS : 1;
    while (divisions > 1 &&
           surface->element_count * (size_t)(divisions * divisions) > WANTED_PIECES)
        divisions--;
    return divisions;
}

static bool sample(const Surface *surface, CasimirDrawnMesh *mesh) {
    int n = divisions_of(surface), rows = surface->corners == 3 ? n + 1 : 1;
    size_t each = (size_t)(rows * (2 * n + 3 - rows) / 2);
    double *next = array_create(3 * each * surface->element_count, sizeof *next);
    if (!next)
        return false;
    *mesh = (CasimirDrawnMesh){surface->element_count, each * surface->element_count, n, next};
    for (size_t e = 0; e < surface->element_count; e++)
        for (int j = 0; j < rows; j++)
            for (int i = 0; i + j <= n; i++) {
                Vec3 point = surface_point(surface, e, (double)i / n, (double)j / n);
                *next++ = point.x;
                *next++ = point.y;
                *next++ = point.z;
            }
    return true;
}

/* The study's index of a body of the scene, or its body count for the plane. */
static size_t finite_index_of(const CasimirStudy *study, size_t body) {
    size_t finite = 0;
    while (finite < study->body_count && study->scene_bodies[finite] != body)
        finite++;
    return finite;
}

CasimirStatus casimir_study_draw_mesh(CasimirStudy *study, size_t point, int level, size_t body,
                                      CasimirDrawnMesh *mesh, CasimirError *error) {
    *mesh = (CasimirDrawnMesh){0};
    size_t finite = finite_index_of(study, body);
    if (study_is_meshless(study) || finite == study->body_count)
        return CASIMIR_OK;
    Band *band = band_of(study, point);
    if (!band)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "There is no point %zu.", point);
    if (level >= level_count(study))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "There is no mesh level %d. Give one from 0 to %d.", level,
                            level_count(study) - 1);
    if ((level < 0 && predict_level(study, band, &level, error)) ||
        level_make(study, band, level, error))
        return error->status;
    if (band->levels[level].state != LEVEL_MADE)
        return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                            "Mesh level %d is beyond the memory limit. Ask for a lower one.",
                            level);
    return sample(band->levels[level].meshes[study->shape_of[finite]].surface, mesh)
               ? CASIMIR_OK
               : fail_no_memory(error);
}

CasimirPlacement casimir_study_mesh_placement(const CasimirStudy *study, size_t point,
                                              size_t body) {
    size_t finite = finite_index_of(study, body);
    return study_is_meshless(study) || finite == study->body_count
               ? casimir_scene_point(study->scene, point)->placements[body]
               : study->placements[point * study->body_count + finite];
}

void casimir_drawn_mesh_release(CasimirDrawnMesh *mesh) {
    free(mesh->points);
    *mesh = (CasimirDrawnMesh){0};
}
