/* What the rest of the core may know of a scene. */
#ifndef CASIMIR_GEOMETRY_SCENE_H
#define CASIMIR_GEOMETRY_SCENE_H

#include "casimir/scene.h"
#include "geometry/shape.h"
#include "materials/material.h"

/* Bodies of equal shape get the same pointer. */
const Shape *scene_shape(const CasimirScene *scene, size_t body);

CasimirBoundary scene_boundary(const CasimirScene *scene, size_t body);
/* With the plane. A conductor has the default boundary, and so counts. */
size_t scene_dirichlet_count(const CasimirScene *scene);

/* Never NULL: by default a perfect conductor, and a vacuum. Equal materials get the same pointer.
 */
const Material *scene_material(const CasimirScene *scene, size_t body);
const Material *scene_medium(const CasimirScene *scene);
Layers scene_layers(const CasimirScene *scene, size_t body);

/* Whether a body lies on the side z > 0 of a plane's own frame, at a sweep point. */
bool scene_is_above(const CasimirScene *scene, size_t point, size_t body, size_t plane);

/* The body that the last gap or shift sweep moves, and its direction, of unit length. */
typedef struct Travel {
    bool exists;
    size_t body;
    Vec3 direction;
} Travel;

Travel scene_travel(const CasimirScene *scene);

/* A sweep point, with the travelling body moved on by a distance that is small beside the gap. */
typedef struct Displacement {
    size_t point;
    double distance;
} Displacement;

/* A scene with these for its points, which keep their gaps. It borrows all else. NULL if memory ran
 * out. */
CasimirScene *scene_displace(const CasimirScene *scene, size_t count, const Displacement *moves);
void scene_destroy_displaced(CasimirScene *scene);

/* Puts a body elsewhere at one point of such a scene. The caller knows the gap that this leaves. */
void scene_put_body(CasimirScene *scene, size_t point, size_t body, Vec3 position, double gap);

/* The body that is nearest to this one at a sweep point. */
size_t scene_nearest_body(const CasimirScene *scene, size_t point, size_t body);

/* The distance from a point in a body's own frame to that body's true surface, within 1%. */
double scene_distance_to(const CasimirScene *scene, size_t body, Vec3 own);

#endif
