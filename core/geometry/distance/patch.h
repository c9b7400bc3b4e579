/* A point, a segment, or a flat or curved triangle. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_PATCH_H
#define CASIMIR_GEOMETRY_DISTANCE_PATCH_H

#include "base/numbers.h"
#include "geometry/surface.h"

/* The corners, then for a curved triangle the Bezier control points of the edges 0-1, 1-2 and 2-0.
 * A second-order triangle lies in the convex hull of its points. A triangle of any other chart is
 * replaced by the second-order one through its corners and the middles of its edges, from which it
 * departs by the remainder. */
typedef struct Patch {
    int count; /* 1, 2, 3 or 6 */
    Vec3 points[6];
    double remainder, normal_remainder; /* in any direction, and across the plane of the corners */
    const Surface *surface;             /* of the chart; NULL if the points are exact */
    Chart chart;
} Patch;

static inline int patch_corners(const Patch *patch) {
    return patch->count < 3 ? patch->count : 3;
}

/* Leaves the points, which will be exact, to the caller. */
static inline void patch_begin(Patch *patch, int count) {
    patch->count = count;
    patch->remainder = patch->normal_remainder = 0;
    patch->surface = NULL;
}

void patch_load(const Surface *surface, size_t element, Patch *patch);

/* No point of the patch is further than this from its match on the flat triangle of the corners. */
double patch_bulge(const Patch *patch);

/* The radius of a ball about the first corner that holds the patch. */
double patch_span(const Patch *patch);

/* How far the true triangle can stand out of the second-order one along a unit direction. */
double patch_overhang(const Patch *patch, Vec3 direction);

/* The point of the second-order patch that lies furthest along a direction. */
Vec3 patch_support(const Patch *patch, Vec3 direction);

/* One of the four quarters of a curved triangle, which bulge a quarter as much. If the patch has a
 * chart, they are in the surface's own frame. */
void patch_quarter(const Patch *patch, int which, Patch *quarter);

#endif
