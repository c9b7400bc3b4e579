/* A body's boundary cut into elements, in the body's own frame: what the assembly integrates over.
 *
 * Elements are triangles, or segments in two dimensions (z = 0). Elements that touch share a vertex
 * or a whole edge, by index. */
#ifndef CASIMIR_GEOMETRY_SURFACE_H
#define CASIMIR_GEOMETRY_SURFACE_H

#include "base/vec3.h"
#include "casimir/shape.h"
#include "geometry/polynomial_map.h"
#include "geometry/revolution.h"

/* Disks, cylinders and surfaces of revolution are cut into this many sectors. */
enum { SECTORS = 8 };

/* What a chart's coordinates (x, y, z) mean. */
typedef enum ChartKind {
    CHART_FLAT,  /* the point itself */
    CHART_BALL,  /* a direction: onto the unit sphere, then stretched by the semi-axes */
    CHART_TORUS, /* the angles around the axis and around the tube */
    CHART_TUBE,  /* the angle around the axis in sectors; unused; the height */
    CHART_RING,  /* the angle in sectors; from the inner polygon (0) to the rim (1); the height */
    CHART_QUADRATIC, /* the barycentric l1 and l2 in a second-order triangle */
    CHART_ARC,       /* the eccentric angle of an ellipse */
    CHART_ZONE,      /* the angle in sectors; the share of a zone's profile */
    CHART_CAP,   /* l1 + l2 and l2 - l1 in a sector of a zone's cap, where l0 is 1 on the axis */
    CHART_POINT, /* the same in a cap that is pointed */
    CHART_POLYNOMIAL /* the barycentric l1 and l2 in a polynomial map */
} ChartKind;

/* An element is the image of the flat one with these corners in a chart's coordinates, so its parts
 * lie on the true surface too. */
typedef struct Chart {
    ChartKind kind;
    /* The sector; the cell of an atlas; SECTORS zone + sector; or the triangle that has the map. */
    uint32_t index;
    Vec3 corners[3];
} Chart;

typedef struct Surface {
    int corners; /* of an element: 3 or 2 */
    size_t vertex_count, element_count;
    Vec3 *vertices;
    uint32_t (*elements)[3]; /* a segment's third index is unused */
    Chart *charts;           /* for each element; NULL if all are flat */
    CasimirShapeSpec sizes;  /* that the charts refer to */
    /* Borrowed from the shape: of each second-order triangle, the corners and then the nodes on the
     * edges 0-1, 1-2 and 2-0. */
    const Vec3 (*quadratics)[6];
    const PolynomialMap *polynomials; /* borrowed likewise */
    const Revolution *revolution;     /* and this too */
    bool closed;
    bool has_graded_edges;  /* it has edges, rims or corners sharp enough for layers */
    bool has_blunt_edges;   /* some of those edges are well short of a right angle */
    bool has_plain_creases; /* it has creases too blunt for layers, as facets do */
    size_t vertex_capacity, element_capacity, chart_capacity;
    bool failed; /* memory ran out while it was being made */
} Surface;

/* Empty. NULL if memory ran out. */
Surface *surface_create(int corners);
/* Empty, for another mesh of the same shape. */
Surface *surface_create_like(const Surface *model);
Surface *surface_copy(const Surface *surface);
void surface_destroy(Surface *surface);

/* Makes room at once, where the counts are known. */
void surface_reserve(Surface *surface, size_t vertex_count, size_t element_count);
uint32_t surface_add_vertex(Surface *surface, Vec3 vertex);
/* chart is NULL for all elements of a surface, or for none. */
void surface_add_element(Surface *surface, uint32_t a, uint32_t b, uint32_t c, const Chart *chart);

static inline void surface_corners(const Surface *surface, size_t element, Vec3 corners[3]) {
    for (int c = 0; c < 3; c++)
        corners[c] = surface->vertices[surface->elements[element][c < surface->corners ? c : 1]];
}

/* Of the flat triangles; lent for the surface's lifetime. */
static inline CasimirMeshArrays surface_arrays(const Surface *surface) {
    return (CasimirMeshArrays){surface->vertex_count, surface->element_count,
                               (const double *)surface->vertices,
                               (const uint32_t *)surface->elements, NULL};
}

static inline bool surface_is_curved(const Surface *surface, size_t element) {
    return surface->charts && surface->charts[element].kind != CHART_FLAT;
}

/* The point of the true surface with barycentric coordinates (1 - u - v, u, v) in an element; v is
 * 0 on a segment. Analytic within an element, and the same along an edge from both sides. */
Vec3 surface_point(const Surface *surface, size_t element, double u, double v);

Vec3 chart_point(const Surface *surface, const Chart *chart, Vec3 coordinates);

/* The Bezier point of an edge. With the corners, these three hold the triangle in their hull. */
static inline Vec3 quadratic_control(const Vec3 nodes[6], int edge) {
    return vec3_lerp(vec3_lerp(nodes[edge], nodes[(edge + 1) % 3], 0.5), nodes[3 + edge], 2);
}

/* Of the flat elements; a length in two dimensions. */
double surface_area(const Surface *surface);

#endif
