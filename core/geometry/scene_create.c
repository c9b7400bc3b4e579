/* Checks a scene's bodies, places them at every sweep point, and draws their outlines. */
#include <stdio.h>
#include <string.h>

#include "base/box.h"
#include "base/memory.h"
#include "geometry/clearance.h"
#include "geometry/meshing.h"
#include "geometry/meshing/polyhedra.h"
#include "geometry/motion_checks.h"
#include "geometry/scene_parts.h"
#include "geometry/sweep.h"

static CasimirStatus add_shape(CasimirScene *scene, const CasimirSceneSpec *spec, size_t body,
                               CasimirError *error) {
    const CasimirShapeSpec *given = &spec->bodies[body].shape;
    for (size_t b = 0; b < body; b++) {
        const CasimirShapeSpec *earlier = &spec->bodies[b].shape;
        if (given->type == CASIMIR_PLANE && earlier->type == CASIMIR_PLANE && spec->body_count > 2)
            return casimir_fail(error, CASIMIR_INVALID, "/type",
                                "Beside other bodies there can be one plane at most. Use a "
                                "rectangle or a disk for the other.");
        if (given->type == CASIMIR_MESH && earlier->type == CASIMIR_MESH &&
            given->mesh == earlier->mesh && given->scale == earlier->scale &&
            given->surface == earlier->surface &&
            given->crease_degrees == earlier->crease_degrees) {
            scene->figure_of[body] = scene->figure_of[b];
            return CASIMIR_OK;
        }
    }
    Shape *shape;
    if (shape_create(given, &shape, error))
        return error->status;
    Figure *figure = scene->figures;
    while (figure < scene->figures + scene->figure_count &&
           memcmp(&figure->shape->key, &shape->key, sizeof shape->key) != 0)
        figure++;
    scene->figure_of[body] = figure;
    if (figure < scene->figures + scene->figure_count) {
        shape_destroy(shape);
        return CASIMIR_OK;
    }
    scene->figure_count++;
    if (!figure_prepare(shape, figure))
        return fail_no_memory(error);
    if (shape->dimension != spec->dimension)
        return casimir_fail(
            error, CASIMIR_INVALID, "/type", "%s",
            spec->dimension == 2
                ? "With \"dimension\": 2 a shape must be a circle, an ellipse or a polygon."
                : "This shape needs \"dimension\": 2.");
    return CASIMIR_OK;
}

static CasimirStatus add_body(CasimirScene *scene, const CasimirSceneSpec *spec, size_t index,
                              CasimirError *error) {
    const CasimirBody *body = &spec->bodies[index];
    if (!body->name || !body->name[0])
        return casimir_fail(error, CASIMIR_INVALID, "/name", "Give the body a name.");
    for (size_t b = 0; b < index; b++)
        if (strcmp(body->name, spec->bodies[b].name) == 0)
            return casimir_fail(error, CASIMIR_INVALID, "/name",
                                "Two bodies are named \"%s\". Give each its own name.",
                                stage_label(&(Stage){.spec = spec}, b).text);
    texts_add(&scene->names, "%s", body->name);
    if (placement_check(spec->dimension, body->position, &body->rotation, error))
        return error->status;
    return add_shape(scene, spec, index, error) ? casimir_error_nest(error, "/shape") : CASIMIR_OK;
}

static CasimirStatus blame_sweep(const CasimirSceneSpec *spec, size_t axis, CasimirError *error) {
    return spec->sweep_count == 2 ? casimir_error_nest(error, "/sweep/%zu", axis)
                                  : casimir_error_nest(error, "/sweep");
}

static CasimirStatus blame_value(const CasimirSceneSpec *spec, size_t axis, size_t index,
                                 const double *values, CasimirError *error) {
    char place[80];
    snprintf(place, sizeof place, axis > 0 ? "values %.10g and %.10g" : "value %.10g", values[0],
             values[1]);
    casimir_fail(error, error->status, NULL, "At the sweep's %s: %s", place, error->message);
    casimir_error_nest(error, "/%s/%zu",
                       spec->sweeps[axis].type == CASIMIR_SWEEP_POSES ? "poses" : "values", index);
    return blame_sweep(spec, axis, error);
}

static void place_as_given(const Stage *stage) {
    for (size_t b = 0; b < stage->spec->body_count; b++) {
        const CasimirBody *body = &stage->spec->bodies[b];
        placement_set_rotation(&stage->placements[b], &body->rotation);
        memcpy(stage->placements[b].position, body->position, sizeof body->position);
    }
}

/* Each point starts afresh from the bodies' own placements, so that it comes out the same to the
 * last bit whatever else is in the sweep. */
static CasimirStatus place_point(CasimirScene *scene, const CasimirSceneSpec *spec, size_t index,
                                 const bool *is_swept, CasimirError *error) {
    CasimirScenePoint *point = &scene->points[index];
    Stage stage = scene_stage(scene, spec, index);
    point->placements = stage.placements;
    place_as_given(&stage);
    size_t along = 0;
    for (size_t axis = 0; axis < spec->sweep_count; axis++) {
        const CasimirSweep *sweep = &spec->sweeps[axis];
        along =
            (axis + 1 < spec->sweep_count ? index / spec->sweeps[1].count : index) % sweep->count;
        point->sweep[axis] =
            sweep->type == CASIMIR_SWEEP_POSES ? (double)along : sweep->values[along];
        if (sweep_apply(&stage, sweep, along, error))
            return blame_value(spec, axis, along, point->sweep, error);
    }
    if (spec->sweep_count > 0 && clearance_measure(&stage, is_swept, true, &point->gap, error))
        return blame_value(spec, spec->sweep_count - 1, along, point->sweep, error);
    /* A gap that was asked for is reported as asked, not with the rounding of the search. */
    for (size_t axis = 0; axis < spec->sweep_count; axis++)
        if (spec->sweeps[axis].type == CASIMIR_SWEEP_GAP &&
            fabs(point->gap / point->sweep[axis] - 1) < 1e-9)
            point->gap = point->sweep[axis];
    return CASIMIR_OK;
}

static CasimirStatus place_points(CasimirScene *scene, const CasimirSceneSpec *spec,
                                  CasimirError *error) {
    scene->point_count = 1;
    for (size_t axis = 0; axis < spec->sweep_count; axis++) {
        if (sweep_check(spec, &spec->sweeps[axis], error))
            return blame_sweep(spec, axis, error);
        const CasimirSweep *sweep = &spec->sweeps[axis];
        scene->point_count *= sweep->count;
        if (sweep->type == CASIMIR_SWEEP_GAP || sweep->type == CASIMIR_SWEEP_SHIFT)
            scene->travel = (Travel){true, sweep->body, vec3_unit(vec3_load(sweep->direction))};
    }
    scene->points = array_create(scene->point_count, sizeof *scene->points);
    scene->placements =
        array_create(scene->point_count, spec->body_count * sizeof *scene->placements);
    bool *is_swept = scene->points && scene->placements
                         ? array_create(spec->body_count, sizeof *is_swept)
                         : NULL;
    if (!is_swept)
        return fail_no_memory(error);
    for (size_t b = 0; b < spec->body_count; b++)
        for (size_t axis = 0; axis < spec->sweep_count; axis++)
            is_swept[b] |= sweep_moves(&spec->sweeps[axis], b);
    Stage first = scene_stage(scene, spec, 0);
    place_as_given(&first);
    double still_gap = INFINITY;
    CasimirStatus status = clearance_measure(&first, is_swept, false, &still_gap, error);
    for (size_t index = 0; !status && index < scene->point_count; index++) {
        scene->points[index].gap = still_gap;
        status = place_point(scene, spec, index, is_swept, error);
    }
    free(is_swept);
    return status;
}

/* A square that lies under all bodies in all poses. */
static Surface *draw_plane(const CasimirScene *scene, size_t plane) {
    Box box = EMPTY_BOX;
    double margin = 0;
    for (size_t i = 0; i < scene->point_count * scene->body_count; i++) {
        const Shape *shape = scene_shape(scene, i % scene->body_count);
        if (i % scene->body_count == plane)
            continue;
        double gap = scene->points[i / scene->body_count].gap;
        margin = max(margin, 4 * (isinf(shape->radius) ? gap : shape->radius));
        box = box_with(box,
                       placement_to_own(&scene->points[i / scene->body_count].placements[plane],
                                        placement_to_world(&scene->placements[i], shape->centre)));
    }
    CasimirShapeSpec square = {
        .type = CASIMIR_RECTANGLE,
        .size = {box.most.x - box.least.x + margin, box.most.y - box.least.y + margin}};
    Surface *surface = lattice_surface(&square, (const uint32_t[]){1, 1, 1});
    for (size_t v = 0; surface && v < surface->vertex_count; v++)
        surface->vertices[v] =
            vec3_add(surface->vertices[v], (Vec3){box_centre(box).x, box_centre(box).y, 0});
    return surface;
}

static CasimirStatus fill(CasimirScene *scene, const CasimirSceneSpec *spec, CasimirError *error) {
    scene->figures = array_create(spec->body_count, sizeof *scene->figures);
    scene->figure_of = array_create(spec->body_count, sizeof(const Figure *));
    scene->outlines = array_create(spec->body_count, sizeof(Surface *));
    if (!scene->figures || !scene->figure_of || !scene->outlines)
        return fail_no_memory(error);
    for (size_t b = 0; b < spec->body_count; b++)
        if (add_body(scene, spec, b, error))
            return casimir_error_nest(error, "/bodies/%zu", b);
    if (composition_prepare(spec, &scene->composition, error) || place_points(scene, spec, error))
        return error->status;
    for (size_t b = 0; b < spec->body_count; b++) {
        Surface **outline = &scene->outlines[scene->figure_of[b] - scene->figures];
        const Shape *shape = scene_shape(scene, b);
        if (shape->facets && !shape->facets->charts)
            continue;
        if (shape->spec.type == CASIMIR_PLANE && !*outline)
            *outline = draw_plane(scene, b);
        else if (!*outline && mesh_for_drawing(shape, outline, error))
            return error->status;
        if (!*outline || (*outline)->failed)
            return fail_no_memory(error);
    }
    return scene->names.failed ? fail_no_memory(error) : CASIMIR_OK;
}

CasimirStatus casimir_scene_create(const CasimirSceneSpec *spec, CasimirScene **scene,
                                   CasimirError *error) {
    *scene = NULL;
    if (spec->dimension != 2 && spec->dimension != 3)
        return casimir_fail(error, CASIMIR_INVALID, "/dimension", "The dimension must be 2 or 3.");
    if (spec->body_count < 2)
        return casimir_fail(error, CASIMIR_INVALID, "/bodies",
                            "A Casimir energy is between bodies. Give two or more.");
    if (spec->sweep_count > 2)
        return casimir_fail(error, CASIMIR_INVALID, "/sweep", "Give one sweep, or two for a grid.");
    CasimirScene *made = calloc(1, sizeof *made);
    if (!made)
        return fail_no_memory(error);
    made->dimension = spec->dimension;
    made->body_count = spec->body_count;
    CasimirStatus status = fill(made, spec, error);
    if (status)
        casimir_scene_destroy(made);
    else
        *scene = made;
    return status;
}

void casimir_scene_destroy(CasimirScene *scene) {
    if (!scene)
        return;
    for (size_t s = 0; s < scene->figure_count; s++) {
        figure_release(&scene->figures[s]);
        surface_destroy(scene->outlines[s]);
    }
    texts_clear(&scene->names);
    composition_release(&scene->composition);
    free(scene->figures);
    free(scene->figure_of);
    free(scene->outlines);
    free(scene->points);
    free(scene->placements);
    free(scene);
}
