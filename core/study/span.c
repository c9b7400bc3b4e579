#include "study/span.h"

#include <string.h>

#include "base/digest.h"
#include "base/memory.h"
#include "study/level.h"
#include "study/nodes.h"
#include "study/poses.h"
#include "study/size_field.h"

/* Lines that agree to this share of the bodies' size are the same. */
static const double LINE_RESOLUTION = 1e-6;

static const CasimirPlacement *placements_at(const CasimirStudy *study, size_t point) {
    return casimir_scene_point(study->scene, point)->placements;
}

/* With no sweep to say so, the last body is taken to have moved away from the first. */
static Travel travel_of(const CasimirStudy *study) {
    Travel travel = scene_travel(study->scene);
    if (travel.exists)
        return travel;
    size_t last = casimir_scene_body_count(study->scene) - 1;
    const CasimirPlacement *placements = placements_at(study, 0);
    Vec3 away = vec3_sub(vec3_load(placements[last].position), vec3_load(placements->position));
    return (Travel){false, last, vec3_norm(away) > 0 ? vec3_unit(away) : away};
}

static void digest_rounded(Digest *digest, Vec3 v, double unit) {
    const double parts[] = {v.x, v.y, v.z};
    for (int i = 0; i < 3; i++)
        digest_add_number(digest, round(parts[i] / (LINE_RESOLUTION * unit)));
}

static CasimirKey line_through(const CasimirStudy *study, size_t point) {
    Travel travel = travel_of(study);
    Digest digest = digest_begin();
    digest_add_number(&digest, (double)travel.body);
    digest_rounded(&digest, travel.direction, 1);
    for (size_t b = 0; b < casimir_scene_body_count(study->scene); b++) {
        const CasimirPlacement *placement = &placements_at(study, point)[b];
        Vec3 position = vec3_load(placement->position);
        if (b == travel.body)
            position = vec3_step(position, -vec3_dot(position, travel.direction), travel.direction);
        digest_add(&digest, &scene_shape(study->scene, b)->key, sizeof(CasimirKey));
        digest_rounded(&digest, position, study->size);
        for (int i = 0; i < 3; i++)
            digest_rounded(&digest, vec3_load(placement->rotation[i]), 1);
    }
    return digest_finish(digest);
}

bool span_find_line(const CasimirStudy *study, const Band *band, CasimirKey *line) {
    *line = line_through(study, band->points[0]);
    for (size_t rank = 1; rank < band->count; rank++) {
        CasimirKey other = line_through(study, band->points[rank]);
        if (memcmp(line, &other, sizeof other) != 0)
            return false;
    }
    return true;
}

Span span_of(const CasimirStudy *study, const Band *band) {
    size_t narrowest = band->points[0];
    return (Span){study_gap(study, narrowest), study_gap(study, band->points[band->count - 1]),
                  vec3_load(placements_at(study, narrowest)[travel_of(study).body].position)};
}

bool span_encloses(const CasimirStudy *study, const Span *span, const Band *band) {
    Span own = span_of(study, band);
    return span->least <= own.least && own.widest <= span->widest &&
           span->widest <= BAND_RATIO * span->least && isfinite(vec3_norm(span->position));
}

CasimirKey span_key(const CasimirKey *line, size_t slot) {
    Digest digest = digest_begin();
    digest_add(&digest, "span", 4);
    digest_add(&digest, line, sizeof *line);
    digest_add_number(&digest, (double)slot);
    return digest_finish(digest);
}

bool span_list(const CasimirStudy *study, const Band *band, size_t slot, CasimirOutcome *outcome) {
    size_t capacity = outcome->value_count;
    Span *span = array_reserve(&outcome->values, &capacity, capacity + 1, sizeof(CasimirEntry))
                     ? malloc(sizeof *span)
                     : NULL;
    if (!span)
        return false;
    *span = span_of(study, band);
    CasimirKey line = line_through(study, band->points[0]);
    outcome->values[outcome->value_count++] =
        (CasimirEntry){span_key(&line, slot), {span, sizeof *span}};
    return true;
}

bool span_borrow(CasimirStudy *study, Band *band, const Span *span) {
    if (span_equals(span, &band->borrowed))
        return true;
    if (study_is_adaptive(study)) {
        level_unprepare(study);
        for (Level *level = band->levels; level < band->levels + MAX_LEVELS; level++)
            level_destroy(study, level);
    }
    band->borrowed = *span;
    band->gap =
        poses_band_gap(study, span->least > 0 ? span->least : study_gap(study, band->points[0]));
    if (nodes_prepare_band(study, band))
        return true;
    band->borrowed.least = NAN; /* equal to none, so that the next call starts again */
    return false;
}

/* A study that is the given one, but whose points are the span's narrowest pose and the band's. */
typedef struct Widened {
    CasimirStudy study;
    CasimirScene *scene;
    size_t *points;
} Widened;

static void widened_clear(Widened *widened) {
    scene_destroy_displaced(widened->scene);
    free(widened->study.placements);
    free(widened->study.pose_keys);
    free(widened->points);
}

/* Clear it whatever the outcome. False if memory ran out. */
static bool widen(const CasimirStudy *study, const Band *band, Widened *widened) {
    size_t count = band->count + 1;
    *widened = (Widened){*study, NULL, array_create(count, sizeof(size_t))};
    widened->study.placements = NULL;
    widened->study.pose_keys = NULL;
    Displacement *moves = widened->points ? array_create(count, sizeof *moves) : NULL;
    if (!moves)
        return false;
    for (size_t i = 0; i < count; i++) {
        widened->points[i] = i;
        moves[i].point = band->points[i > 0 ? i - 1 : 0];
    }
    widened->study.scene = widened->scene = scene_displace(study->scene, count, moves);
    widened->study.point_count = count;
    free(moves);
    if (!widened->scene)
        return false;
    scene_put_body(widened->scene, 0, travel_of(study).body, band->borrowed.position,
                   band->borrowed.least);
    return poses_place(&widened->study);
}

CasimirStatus span_mesh(const CasimirStudy *study, const Band *band, size_t shape, int order,
                        size_t max_elements, Surface **surface, CasimirError *error) {
    if (band->borrowed.least == 0)
        return size_field_mesh(study, band, shape, order, max_elements, surface, error);
    Widened widened;
    bool ok = widen(study, band, &widened);
    Band wider = *band;
    wider.count++;
    wider.points = widened.points;
    CasimirStatus status =
        ok ? size_field_mesh(&widened.study, &wider, shape, order, max_elements, surface, error)
           : fail_no_memory(error);
    widened_clear(&widened);
    return status;
}
