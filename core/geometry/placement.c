#include "geometry/placement.h"

#include <string.h>

#include "base/numbers.h"

/* Exact at multiples of 90 degrees. */
static void sine_and_cosine(double degrees, double *sine, double *cosine) {
    int quarters = 0;
    double radians = remquo(degrees, 90, &quarters) * (M_PI / 180);
    const double cycle[4] = {sin(radians), cos(radians), -sin(radians), -cos(radians)};
    *sine = cycle[(unsigned)quarters % 4];
    *cosine = cycle[(unsigned)(quarters + 1) % 4];
}

void placement_rotate(CasimirPlacement *placement, const double axis[3], double degrees) {
    if (degrees == 0)
        return;
    double sine, cosine;
    sine_and_cosine(degrees, &sine, &cosine);
    double greatest = max(fabs(axis[0]), max(fabs(axis[1]), fabs(axis[2])));
    Vec3 a = {axis[0] / greatest, axis[1] / greatest, axis[2] / greatest};
    double(*r)[3] = placement->rotation;
    for (int j = 0; j < 3; j++) {
        Vec3 column = {r[0][j], r[1][j], r[2][j]};
        Vec3 along = vec3_scale(a, vec3_dot(a, column) / vec3_dot(a, a));
        Vec3 turned = vec3_step(vec3_step(along, cosine, vec3_sub(column, along)),
                                sine / vec3_norm(a), vec3_cross(a, column));
        /* Adding zero turns -0 into 0. */
        r[0][j] = turned.x + 0.0;
        r[1][j] = turned.y + 0.0;
        r[2][j] = turned.z + 0.0;
    }
}

void placement_set_rotation(CasimirPlacement *placement, const CasimirRotation *rotation) {
    memcpy(placement->rotation, PLACEMENT_AT_REST.rotation, sizeof placement->rotation);
    placement_rotate(placement, rotation->axis, rotation->degrees);
}

void placement_shift(CasimirPlacement *placement, double distance, Vec3 direction) {
    placement->position[0] += distance * direction.x;
    placement->position[1] += distance * direction.y;
    placement->position[2] += distance * direction.z;
}
