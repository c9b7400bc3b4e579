/* What the rest of the core may know of a scene. */
#ifndef CASIMIR_GEOMETRY_SCENE_H
#define CASIMIR_GEOMETRY_SCENE_H

#include "casimir/scene.h"
#include "geometry/shape.h"

/* Bodies of equal shape get the same pointer. */
const Shape *scene_shape(const CasimirScene *scene, size_t body);

/* The body that is nearest to this one at a sweep point. */
size_t scene_nearest_body(const CasimirScene *scene, size_t point, size_t body);

/* The distance from a point in a body's own frame to that body's true surface, within 1%. */
double scene_distance_to(const CasimirScene *scene, size_t body, Vec3 own);

#endif
