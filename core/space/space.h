/* The piecewise polynomials of one kind on one surface, ordered for assembly.
 *
 * Elements are sorted into a binary tree of clusters, and dofs are numbered as they first appear,
 * so that neighbours in space are neighbours in memory. */
#ifndef CASIMIR_SPACE_SPACE_H
#define CASIMIR_SPACE_SPACE_H

#include "casimir/scene.h"
#include "space/maps.h"
#include "space/numbering.h"

enum { MAX_LEAF_ELEMENTS = 32 };

typedef struct Cluster {
    size_t begin, end; /* its elements */
    size_t children;   /* the index of the first of two; 0 in a leaf */
    size_t dof_count;
    uint32_t *dofs; /* ascending */
    double area;
} Cluster;

/* Where a space's elements and clusters lie. */
typedef struct Layout {
    Element *elements;
    MapNode *nodes; /* NULL where they are those of the maps */
    Ball *balls;    /* of the clusters */
} Layout;

typedef struct Space {
    const Maps *maps; /* borrowed */
    ElementKind kind;
    size_t element_count, cluster_count, leaf_count;
    Layout layout;
    uint32_t (*vertices)[3]; /* of each element */
    Numbering numbering;
    uint32_t *leaf_slots; /* for each incidence, the place of its dof in its leaf's list */
    Cluster *clusters;    /* the root first */
    size_t *leaves;       /* in the order of their elements */
    size_t widest_leaf;   /* in dofs */
} Space;

/* A space as one integral sees it. */
typedef struct Side {
    const Space *space;
    Layout layout;
} Side;

/* left_out is NULL, or marks elements of the surface that count as absent, though not all. The rest
 * then has a rim toward them. NULL if memory ran out. */
Space *space_create(const Maps *maps, SpaceKind kind, const bool *left_out);
void space_destroy(Space *space);

/* Without making the space. 0 if memory ran out. */
size_t space_count_dofs(const Surface *surface, int degree, SpaceKind kind, bool *is_empty);

/* A copy of the layout under a motion, which may be a reflection. */
bool layout_move(const Space *space, const CasimirPlacement *motion, Layout *moved);
void layout_destroy(Layout *layout);

#endif
