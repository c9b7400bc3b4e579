#include "geometry/scene.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/texts.h"
#include "geometry/meshing.h"
#include "geometry/meshing/polyhedra.h"
#include "geometry/sweep.h"

/* Of the smaller body: nearer than this, bodies count as touching. */
static const double TOUCHING = 1e-8;
/* Beyond this many of its own sizes from the origin, rounding blurs a body's shape. */
static const double FARTHEST = 1e10;

struct CasimirScene {
    int dimension;
    size_t body_count, solid_count, point_count;
    Texts names;
    Solid *solids;          /* one for each distinct shape */
    const Solid **solid_of; /* for each body */
    Surface **outlines;     /* for each solid */
    CasimirScenePoint *points;
    CasimirPlacement *placements; /* [point][body] */
    uint32_t *nearest;            /* [point][body] */
};

static CasimirStatus add_shape(CasimirScene *scene, const CasimirSceneSpec *spec, size_t body,
                               CasimirError *error) {
    const CasimirShapeSpec *given = &spec->bodies[body].shape;
    for (size_t b = 0; b < body; b++) {
        const CasimirShapeSpec *earlier = &spec->bodies[b].shape;
        if (given->type == CASIMIR_PLANE && earlier->type == CASIMIR_PLANE)
            return casimir_fail(
                error, CASIMIR_INVALID, "/type",
                "There can be one plane at most. Use a rectangle or a disk for the other.");
        if (given->type == CASIMIR_MESH && earlier->type == CASIMIR_MESH &&
            given->mesh == earlier->mesh && given->scale == earlier->scale) {
            scene->solid_of[body] = scene->solid_of[b];
            return CASIMIR_OK;
        }
    }
    Shape *shape;
    if (shape_create(given, &shape, error))
        return error->status;
    Solid *solid = scene->solids;
    while (solid < scene->solids + scene->solid_count &&
           memcmp(&solid->shape->key, &shape->key, sizeof shape->key) != 0)
        solid++;
    scene->solid_of[body] = solid;
    if (solid < scene->solids + scene->solid_count) {
        shape_destroy(shape);
        return CASIMIR_OK;
    }
    scene->solid_count++;
    if (!solid_create(shape, solid))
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
                                "Two bodies are named \"%s\". Give each its own name.", body->name);
    texts_add(&scene->names, "%s", body->name);
    if (placement_check(spec->dimension, body->position, &body->rotation, error))
        return error->status;
    return add_shape(scene, spec, index, error) ? casimir_error_nest(error, "/shape") : CASIMIR_OK;
}

static CasimirStatus check_pair(const Stage *stage, size_t a, size_t b, double distance,
                                CasimirError *error) {
    const char *first = stage->spec->bodies[a].name, *second = stage->spec->bodies[b].name;
    double size = smaller(stage->solids[a]->shape->radius, stage->solids[b]->shape->radius);
    if (distance <= TOUCHING * size)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The bodies \"%s\" and \"%s\" touch or overlap, or one is inside the "
                            "other. Move them apart.",
                            first, second);
    bool first_holds = solid_encloses(stage_body(stage, a), stage_body(stage, b));
    if (first_holds || solid_encloses(stage_body(stage, b), stage_body(stage, a)))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The body \"%s\" is inside the solid \"%s\". Move it out.",
                            first_holds ? second : first, first_holds ? first : second);
    return CASIMIR_OK;
}

/* *culprit gets the body that is out of place. */
static CasimirStatus check_places(const Stage *stage, size_t *culprit, CasimirError *error) {
    const CasimirSceneSpec *spec = stage->spec;
    size_t plane = 0;
    while (plane < spec->body_count && spec->bodies[plane].shape.type != CASIMIR_PLANE)
        plane++;
    double side = 0;
    for (*culprit = 0; *culprit < spec->body_count; ++*culprit) {
        Placed body = stage_body(stage, *culprit);
        if (vec3_norm(vec3_load(body.placement->position)) > FARTHEST * body.solid->shape->radius)
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "\"%s\" is over %g of its own radii from the origin, where "
                                "rounding blurs its shape. Bring it nearer.",
                                spec->bodies[*culprit].name, FARTHEST);
        for (size_t i = 0;
             plane < spec->body_count && plane != *culprit && i < body.solid->seed_count; i++) {
            double height =
                placement_to_own(&stage->placements[plane],
                                 placement_to_world(body.placement, body.solid->seeds[i]))
                    .z;
            if (side != 0 && (height > 0) != (side > 0))
                return casimir_fail(error, CASIMIR_INVALID, NULL,
                                    "\"%s\" lies across the plane from other bodies or parts, and "
                                    "cannot feel them. Keep all on one side.",
                                    spec->bodies[*culprit].name);
            side = height;
        }
    }
    return CASIMIR_OK;
}

/* Finds each body's nearest neighbour. Near ties go to the earlier body, whatever the rounding. */
static CasimirStatus measure_point(const Stage *stage, double *distances, uint32_t *nearest,
                                   size_t *culprit, CasimirError *error) {
    for (size_t b = 0; b < stage->spec->body_count; b++) {
        *culprit = b;
        distances[b] = INFINITY;
        for (size_t a = 0; a < b; a++) {
            double limit = larger(distances[a], distances[b]), balls = stage_ball_gap(stage, a, b);
            if (balls >= limit)
                continue;
            double distance =
                solids_separation(stage_body(stage, a), stage_body(stage, b), limit).distance;
            if (check_pair(stage, a, b, distance, error))
                return error->status;
            for (int side = 0; side < 2; side++) {
                size_t own = side ? b : a;
                if (distance < 0.999 * distances[own])
                    nearest[own] = (uint32_t)(side ? a : b);
                distances[own] = smaller(distances[own], distance);
            }
        }
    }
    return check_places(stage, culprit, error);
}

static CasimirStatus blame_sweep(const CasimirSceneSpec *spec, size_t axis, CasimirError *error) {
    return spec->sweep_count == 2 ? casimir_error_nest(error, "/sweep/%zu", axis)
                                  : casimir_error_nest(error, "/sweep");
}

static CasimirStatus blame_value(const CasimirSceneSpec *spec, size_t axis, size_t index,
                                 const double *values, CasimirError *error) {
    char place[80];
    snprintf(place, sizeof place, axis > 0 ? "values %g and %g" : "value %g", values[0], values[1]);
    casimir_fail(error, error->status, NULL, "At the sweep's %s: %s", place, error->message);
    casimir_error_nest(error, "/%s/%zu",
                       spec->sweeps[axis].type == CASIMIR_SWEEP_POSES ? "poses" : "values", index);
    return blame_sweep(spec, axis, error);
}

static CasimirStatus place_point(CasimirScene *scene, const CasimirSceneSpec *spec, size_t index,
                                 double *distances, CasimirError *error) {
    CasimirScenePoint *point = &scene->points[index];
    Stage stage = {spec, scene->solid_of, scene->placements + index * scene->body_count};
    point->placements = stage.placements;
    for (size_t b = 0; b < spec->body_count; b++) {
        placement_set_rotation(&stage.placements[b], &spec->bodies[b].rotation);
        memcpy(stage.placements[b].position, spec->bodies[b].position,
               sizeof spec->bodies[b].position);
    }
    size_t along = 0, culprit = 0;
    for (size_t axis = 0; axis < spec->sweep_count; axis++) {
        const CasimirSweep *sweep = &spec->sweeps[axis];
        along =
            (axis + 1 < spec->sweep_count ? index / spec->sweeps[1].count : index) % sweep->count;
        point->sweep[axis] =
            sweep->type == CASIMIR_SWEEP_POSES ? (double)along : sweep->values[along];
        if (sweep_apply(&stage, sweep, along, error))
            return blame_value(spec, axis, along, point->sweep, error);
    }
    if (measure_point(&stage, distances, scene->nearest + index * scene->body_count, &culprit,
                      error))
        return spec->sweep_count
                   ? blame_value(spec, spec->sweep_count - 1, along, point->sweep, error)
                   : casimir_error_nest(error, "/bodies/%zu/position", culprit);
    point->gap = INFINITY;
    for (size_t b = 0; b < spec->body_count; b++)
        point->gap = smaller(point->gap, distances[b]);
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
        scene->point_count *= spec->sweeps[axis].count;
    }
    scene->points = array_create(scene->point_count, sizeof *scene->points);
    scene->placements =
        array_create(scene->point_count, spec->body_count * sizeof *scene->placements);
    scene->nearest = array_create(scene->point_count, spec->body_count * sizeof *scene->nearest);
    double *distances = array_create(spec->body_count, sizeof *distances);
    CasimirStatus status = scene->points && scene->placements && scene->nearest && distances
                               ? CASIMIR_OK
                               : fail_no_memory(error);
    for (size_t index = 0; !status && index < scene->point_count; index++)
        status = place_point(scene, spec, index, distances, error);
    free(distances);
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
        margin = larger(margin, 4 * shape->radius);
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
    scene->solids = array_create(spec->body_count, sizeof *scene->solids);
    scene->solid_of = array_create(spec->body_count, sizeof(const Solid *));
    scene->outlines = array_create(spec->body_count, sizeof(Surface *));
    if (!scene->solids || !scene->solid_of || !scene->outlines)
        return fail_no_memory(error);
    for (size_t b = 0; b < spec->body_count; b++)
        if (add_body(scene, spec, b, error))
            return casimir_error_nest(error, "/bodies/%zu", b);
    if (place_points(scene, spec, error))
        return error->status;
    for (size_t b = 0; b < spec->body_count; b++) {
        Surface **outline = &scene->outlines[scene->solid_of[b] - scene->solids];
        if (spec->bodies[b].shape.type == CASIMIR_PLANE)
            *outline = draw_plane(scene, b);
        else if (!*outline && mesh_for_drawing(scene_shape(scene, b), outline, error))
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
    for (size_t s = 0; s < scene->solid_count; s++) {
        solid_destroy(&scene->solids[s]);
        surface_destroy(scene->outlines[s]);
    }
    texts_clear(&scene->names);
    free(scene->solids);
    free(scene->solid_of);
    free(scene->outlines);
    free(scene->points);
    free(scene->placements);
    free(scene->nearest);
    free(scene);
}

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
    const Surface *s = scene->outlines[scene->solid_of[body] - scene->solids];
    return (CasimirOutline){s->vertex_count, s->element_count, s->corners,
                            (const double *)s->vertices, (const uint32_t *)s->elements};
}

const Shape *scene_shape(const CasimirScene *scene, size_t body) {
    return scene->solid_of[body]->shape;
}

size_t scene_nearest_body(const CasimirScene *scene, size_t point, size_t body) {
    return scene->nearest[point * scene->body_count + body];
}

double scene_distance_to(const CasimirScene *scene, size_t body, Vec3 own) {
    return solid_distance_to(scene->solid_of[body], own);
}
