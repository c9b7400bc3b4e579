/* Refinement by cutting edges. Every element on a cut edge is cut too, so the mesh stays
 * conforming, and new vertices lie on the true surface. */
#ifndef CASIMIR_GEOMETRY_MESHING_SPLIT_H
#define CASIMIR_GEOMETRY_MESHING_SPLIT_H

#include "base/table.h"
#include "geometry/surface.h"

typedef struct Cut {
    uint32_t from, vertex;
    double share; /* of the way from `from`, in the chart */
} Cut;

/* The cuts of one pass. Zero it to start. */
typedef struct Cuts {
    Table by_edge;
    Cut *cuts;
    size_t count, capacity;
} Cuts;

/* An element's edge c runs from its corner c to the next. */
static inline int edge_count(const Surface *surface) {
    return surface->corners == 3 ? 3 : 1;
}

/* The barycentric place of a corner. */
static inline Vec3 corner_place(int corner) {
    return (Vec3){corner % 3 == 0, corner % 3 == 1, corner % 3 == 2};
}

/* Does nothing if the edge is cut already. Returns whether it was not. */
bool cuts_add(Cuts *cuts, uint32_t from, uint32_t to, double share);

/* Makes the cuts and clears them. Returns whether there were any, and all went well. */
bool cuts_apply(Cuts *cuts, Surface *surface);

/* Halves longest edges until none is longer than size() anywhere on its element, or there are more
 * than max_elements. Flat regions are kept Delaunay. */
void split_to_size(Surface *surface, double (*size)(const void *context, Vec3 point),
                   const void *context, size_t max_elements);

/* Halves the edges along which the surface turns most, until none turns much. */
void split_to_curvature(Surface *surface, size_t max_elements);

#endif
