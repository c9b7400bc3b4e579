/* The tree of clusters of a space. */
#ifndef CASIMIR_SPACE_CLUSTER_H
#define CASIMIR_SPACE_CLUSTER_H

#include "space/space.h"

/* The most elements in a leaf. */
size_t cluster_leaf_size(ElementKind kind);

/* Makes the clusters' ranges and the list of leaves. `order` holds the surface's index of each of
 * the space's elements, and is sorted to match. */
bool clusters_split(Space *space, uint32_t *order);

/* Gives the clusters their dofs, areas and balls, once the space is numbered. */
bool clusters_describe(Space *space);

/* Indexed by each of a cluster's dofs, its place in the cluster's list. NULL if memory ran out;
 * free() it. */
uint32_t *cluster_slots(const Cluster *cluster);

#endif
