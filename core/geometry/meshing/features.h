/* The edges and corners of a surface at which the density is singular. */
#ifndef CASIMIR_GEOMETRY_MESHING_FEATURES_H
#define CASIMIR_GEOMETRY_MESHING_FEATURES_H

#include "base/table.h"
#include "geometry/surface.h"

enum { MAX_RAYS = 6 };

typedef struct Feature {
    double exponent; /* the least of the vertex's sharp edges; 0 if the vertex is not sharp */
    bool corner;     /* it is singular from every side, and not only across an edge */
    int ray_count;
    Vec3 rays[MAX_RAYS]; /* the directions in which sharp edges leave it */
} Feature;

typedef struct Features {
    Feature *vertices;
    size_t count;
    Table sharp_edges;
} Features;

/* Also sets the surface's has_graded_edges and has_plain_creases, or its `failed`. */
Features features_find(Surface *surface);
void features_destroy(Features *features);

#endif
