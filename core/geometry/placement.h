/* Rigid motions applied to points. */
#ifndef CASIMIR_GEOMETRY_PLACEMENT_H
#define CASIMIR_GEOMETRY_PLACEMENT_H

#include "base/vec3.h"
#include "casimir/scene.h"

#define PLACEMENT_AT_REST ((CasimirPlacement){.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

/* Turns further about a world axis, of any length but 0, through the position. Quarter turns about
 * the coordinate axes are exact. With 0 degrees the axis is not read. */
void placement_rotate(CasimirPlacement *placement, const double axis[3], double degrees);
void placement_set_rotation(CasimirPlacement *placement, const CasimirRotation *rotation);
void placement_shift(CasimirPlacement *placement, double distance, Vec3 direction);

static inline Vec3 placement_turn(const CasimirPlacement *placement, Vec3 v) {
    const double(*r)[3] = placement->rotation;
    return (Vec3){vec3_dot(vec3_load(r[0]), v), vec3_dot(vec3_load(r[1]), v),
                  vec3_dot(vec3_load(r[2]), v)};
}

static inline Vec3 placement_turn_back(const CasimirPlacement *placement, Vec3 v) {
    const double(*r)[3] = placement->rotation;
    return vec3_step(vec3_step(vec3_scale(vec3_load(r[0]), v.x), v.y, vec3_load(r[1])), v.z,
                     vec3_load(r[2]));
}

static inline Vec3 placement_to_world(const CasimirPlacement *placement, Vec3 own) {
    return vec3_add(placement_turn(placement, own), vec3_load(placement->position));
}

static inline Vec3 placement_to_own(const CasimirPlacement *placement, Vec3 world) {
    return placement_turn_back(placement, vec3_sub(world, vec3_load(placement->position)));
}

/* Takes the frame of `body` to the frame of `viewer`. */
static inline CasimirPlacement placement_relative(const CasimirPlacement *viewer,
                                                  const CasimirPlacement *body) {
    Vec3 origin = placement_to_own(viewer, vec3_load(body->position));
    CasimirPlacement relative = {.position = {origin.x, origin.y, origin.z}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int m = 0; m < 3; m++)
                relative.rotation[i][j] += viewer->rotation[m][i] * body->rotation[m][j];
    return relative;
}

#endif
