#include "geometry/scene.h"

#include <string.h>

#include "base/memory.h"
#include "geometry/scene_parts.h"

/* Near ties for a body's neighbour go to the earlier body, whatever the rounding. */
static const double TIE = 1.001;

int casimir_scene_dimension(const CasimirScene *scene) {
    return scene->dimension;
}

size_t casimir_scene_body_count(const CasimirScene *scene) {
    return scene->body_count;
}

const char *casimir_scene_body_name(const CasimirScene *scene, size_t body) {
    return scene->names.items[body];
}

size_t casimir_scene_point_count(const CasimirScene *scene) {
    return scene->point_count;
}

const CasimirScenePoint *casimir_scene_point(const CasimirScene *scene, size_t point) {
    return &scene->points[point];
}

CasimirOutline casimir_scene_outline(const CasimirScene *scene, size_t body) {
    const Surface *s = scene->outlines[scene->figure_of[body] - scene->figures];
    if (!s)
        s = scene_shape(scene, body)->facets;
    return (CasimirOutline){s->vertex_count, s->element_count, s->corners,
                            (const double *)s->vertices, (const uint32_t *)s->elements};
}

const Shape *scene_shape(const CasimirScene *scene, size_t body) {
    return scene->figure_of[body]->shape;
}

CasimirBoundary scene_boundary(const CasimirScene *scene, size_t body) {
    return scene->composition.bodies[body].boundary;
}

const Material *scene_material(const CasimirScene *scene, size_t body) {
    return scene->composition.bodies[body].material;
}

const Material *scene_medium(const CasimirScene *scene) {
    return scene->composition.medium;
}

Layers scene_layers(const CasimirScene *scene, size_t body) {
    return scene->composition.bodies[body].layers;
}

bool scene_is_above(const CasimirScene *scene, size_t point, size_t body, size_t plane) {
    Stage stage = scene_stage(scene, NULL, point);
    return figure_seed_height(stage_body(&stage, body), 0, &stage.placements[plane]) > 0;
}

Travel scene_travel(const CasimirScene *scene) {
    return scene->travel;
}

CasimirScene *scene_displace(const CasimirScene *scene, size_t count, const Displacement *moves) {
    CasimirScene *moved = malloc(sizeof *moved);
    if (!moved)
        return NULL;
    *moved = *scene;
    moved->point_count = count;
    moved->points = array_create(count, sizeof *moved->points);
    moved->placements = array_create(count, scene->body_count * sizeof *moved->placements);
    if (!moved->points || !moved->placements) {
        scene_destroy_displaced(moved);
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        CasimirPlacement *placements = moved->placements + i * scene->body_count;
        moved->points[i] = scene->points[moves[i].point];
        memcpy(placements, moved->points[i].placements, scene->body_count * sizeof *placements);
        placement_shift(&placements[scene->travel.body], moves[i].distance,
                        scene->travel.direction);
        moved->points[i].placements = placements;
    }
    return moved;
}

void scene_put_body(CasimirScene *scene, size_t point, size_t body, Vec3 position, double gap) {
    vec3_store(scene->placements[point * scene->body_count + body].position, position);
    scene->points[point].gap = gap;
}

void scene_destroy_displaced(CasimirScene *scene) {
    if (!scene)
        return;
    free(scene->points);
    free(scene->placements);
    free(scene);
}

/* The distance between two bodies, or `limit` if it is no less. */
static double distance_within(const Stage *stage, size_t a, size_t b, double limit) {
    PlacedFigure first = stage_body(stage, a), second = stage_body(stage, b);
    return a == b || figure_ball_distance(first, second) >= limit
               ? limit
               : figure_distance(first, second, limit);
}

size_t scene_nearest_body(const CasimirScene *scene, size_t point, size_t body) {
    if (scene->body_count == 2)
        return 1 - body;
    Stage stage = scene_stage(scene, NULL, point);
    double least = INFINITY;
    for (size_t step = 1; step < scene->body_count; step++)
        least = distance_within(&stage, body, (body + step) % scene->body_count, least);
    size_t nearest = 0;
    while (nearest + 1 < scene->body_count &&
           distance_within(&stage, body, nearest, TIE * least) >= TIE * least)
        nearest++;
    return nearest;
}

size_t scene_dirichlet_count(const CasimirScene *scene) {
    size_t count = 0;
    for (size_t b = 0; b < casimir_scene_body_count(scene); b++)
        count += scene_boundary(scene, b) == CASIMIR_DIRICHLET;
    return count;
}

double scene_distance_to(const CasimirScene *scene, size_t body, Vec3 own) {
    return figure_point_distance(scene->figure_of[body], own);
}
