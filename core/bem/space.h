/* The continuous piecewise polynomials on one surface, ordered for assembly.
 *
 * Elements are sorted into a binary tree of clusters, and unknowns are numbered as they first
 * appear, so that neighbours in space are neighbours in memory. */
#ifndef CASIMIR_BEM_SPACE_H
#define CASIMIR_BEM_SPACE_H

#include "bem/kernels/kernel.h"
#include "casimir/scene.h"
#include "geometry/surface.h"

enum { MAX_LEAF_ELEMENTS = 32, MAX_LEAF_UNKNOWNS = 192 };

typedef struct Cluster {
    size_t begin, end; /* its elements */
    size_t children;   /* the index of the first of two; 0 in a leaf */
    size_t unknown_count;
    uint32_t *unknowns; /* ascending */
    double area;
} Cluster;

/* Where a space's elements and clusters lie. */
typedef struct Layout {
    Element *elements;
    MapNode *nodes;
    Ball *balls; /* of the clusters */
} Layout;

typedef struct Space {
    ElementKind kind;
    size_t element_count, unknown_count, cluster_count, leaf_count, node_count;
    /* The layout is in the surface's frame less this origin, which keeps the digits of a mesh that
     * was drawn far from its own. */
    Vec3 origin;
    Layout layout;
    RadialMap *radial_maps;
    uint32_t (*vertices)[3]; /* of each element */
    uint32_t *unknowns;      /* [element][function] */
    uint8_t *leaf_slots;     /* the same, as places in the leaf's list of unknowns */
    Cluster *clusters;       /* the root first */
    size_t *leaves;          /* in the order of their elements */
} Space;

/* A space as one integral sees it. */
typedef struct Side {
    const Space *space;
    Layout layout;
    const bool *left_out; /* for each element, whether it counts as absent; NULL if none does */
} Side;

static inline bool side_leaves_out(const Side *side, size_t element) {
    return side->left_out && side->left_out[element];
}

/* With `flat`, curved elements are replaced by flat ones. NULL if memory ran out. */
Space *space_create(const Surface *surface, const ElementKind *kind, bool flat);
void space_destroy(Space *space);

/* A copy of the layout under a motion, which may be a reflection. */
bool layout_move(const Space *space, const CasimirPlacement *motion, Layout *moved);
void layout_destroy(Layout *layout);

#endif
