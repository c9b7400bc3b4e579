/* Whether flat triangles are samples of a curved surface, and how far they lie from it. */
#ifndef CASIMIR_FORMATS_FACETS_H
#define CASIMIR_FORMATS_FACETS_H

#include "base/table.h"
#include "base/topology.h"
#include "base/vec3.h"
#include "casimir/mesh.h"

/* Edges that are bent by more than this are meant as edges, unless a job says otherwise. */
#define DEFAULT_CREASE_DEGREES 30.0

/* How flat triangles hang together. Sides and corners are numbered as in base/topology.h. */
typedef struct Facets {
    const CasimirMeshArrays *arrays;
    uint32_t *ring;  /* from topology_rings() */
    uint32_t *twins; /* for each side; NO_INDEX at a crease, a rim or a branching edge */
    uint32_t *faces; /* disjoint sets of the triangles in one plane */
    uint32_t *fans;  /* and of the corners at one vertex with no crease between them */
} Facets;

/* False if memory ran out. Release the facets either way. */
bool facets_link(const CasimirMeshArrays *arrays, double crease_degrees, double flatness,
                 Facets *facets);
void facets_release(Facets *facets);

static inline Vec3 facets_corner(const Facets *facets, size_t corner) {
    return vec3_load(facets->arrays->vertices + 3 * (size_t)facets->arrays->triangles[corner]);
}

static inline Vec3 facets_side(const Facets *facets, size_t side) {
    return vec3_sub(facets_corner(facets, side_after(side)), facets_corner(facets, side));
}

/* Its length is twice the triangle's area. */
static inline Vec3 facets_normal(const Facets *facets, size_t triangle) {
    return vec3_cross(facets_side(facets, 3 * triangle), facets_side(facets, 3 * triangle + 1));
}

/* Sets *depths to the mean distance of each triangle from the curved surface, for the caller to
 * free, or to NULL for a polyhedron. Triangles within `flatness` of a plane are one face. False if
 * memory ran out. */
bool facets_measure(const CasimirMeshArrays *arrays, double flatness, double **depths);

#endif
