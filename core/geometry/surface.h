/* A body's boundary cut into elements, in the body's own frame: what the assembly integrates over.
 *
 * Elements are triangles, or segments in two dimensions (z = 0). The mesh is conforming: elements
 * that touch share a vertex or a whole edge, by index. */
#ifndef CASIMIR_GEOMETRY_SURFACE_H
#define CASIMIR_GEOMETRY_SURFACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/vec3.h"

/* How curved elements map onto the true surface. */
typedef struct SurfaceCharts SurfaceCharts;

typedef struct Surface {
    int corners; /* of an element: 3 or 2 */
    size_t vertex_count, element_count;
    Vec3 *vertices;
    uint32_t (*elements)[3]; /* a segment's third index is unused */
    SurfaceCharts *charts;   /* NULL if every element is flat */
    bool has_graded_edges;   /* it has edges, rims or corners sharp enough for layers */
    bool has_plain_creases;  /* it has convex creases too blunt for layers, as facets do */
} Surface;

bool surface_is_curved(const Surface *surface, size_t element);

/* The point of the true surface with barycentric coordinates (1 - u - v, u, v) in an element; v is
 * 0 on a segment. Analytic within an element, and the same along an edge from both sides. */
Vec3 surface_point(const Surface *surface, size_t element, double u, double v);

void surface_destroy(Surface *surface);

#endif
