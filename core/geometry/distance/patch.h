/* A point, a segment, or a flat or second-order triangle. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_PATCH_H
#define CASIMIR_GEOMETRY_DISTANCE_PATCH_H

#include "base/numbers.h"
#include "geometry/surface.h"

/* The corners, then for a curved triangle the Bezier control points of the edges 0-1, 1-2 and 2-0.
 * The patch lies in the convex hull of its points. */
typedef struct Patch {
    int count; /* 1, 2, 3 or 6 */
    Vec3 points[6];
} Patch;

static inline int patch_corners(const Patch *patch) {
    return patch->count < 3 ? patch->count : 3;
}

void patch_load(const Surface *surface, size_t element, Patch *patch);

/* No point of the patch is further than this from its match on the flat triangle of the corners. */
double patch_bulge(const Patch *patch);

/* The radius of a ball about the first corner that holds the patch. */
double patch_span(const Patch *patch);

/* The point of the patch that lies furthest along a direction. */
Vec3 patch_support(const Patch *patch, Vec3 direction);

/* One of the four quarters of a curved triangle, which bulge a quarter as much. */
void patch_quarter(const Patch *patch, int which, Patch *quarter);

#endif
