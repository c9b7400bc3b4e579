/* The inside of a scene, which scene_create.c fills and scene.c reads. */
#ifndef CASIMIR_GEOMETRY_SCENE_PARTS_H
#define CASIMIR_GEOMETRY_SCENE_PARTS_H

#include "base/texts.h"
#include "geometry/scene.h"
#include "geometry/stage.h"
#include "materials/composition.h"

struct CasimirScene {
    int dimension;
    size_t body_count, figure_count, point_count;
    Texts names;
    Figure *figures;          /* one for each distinct shape */
    const Figure **figure_of; /* for each body */
    Surface **outlines;       /* for each figure; NULL where its flat facets serve */
    CasimirScenePoint *points;
    CasimirPlacement *placements; /* [point][body] */
    Composition composition;
    Travel travel;
};

static inline Stage scene_stage(const CasimirScene *scene, const CasimirSceneSpec *spec,
                                size_t point) {
    return (Stage){spec, scene->figure_of, scene->placements + point * scene->body_count};
}

#endif
