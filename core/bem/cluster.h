/* The tree of clusters of a space. */
#ifndef CASIMIR_BEM_CLUSTER_H
#define CASIMIR_BEM_CLUSTER_H

#include "bem/space.h"

/* Makes the clusters' ranges and the list of leaves. order[i] becomes the surface's index of the
 * space's element i. */
bool clusters_split(Space *space, const Surface *surface, uint32_t *order);

/* Gives the clusters their unknowns, areas and balls, once the space has its elements. */
bool clusters_describe(Space *space);

/* Fills slots[unknown] with the place of each of a cluster's unknowns in its list. */
void cluster_slots(const Cluster *cluster, uint32_t *slots);

/* Copies the rows of a cluster's unknowns. */
void cluster_gather(const Cluster *cluster, Matrix vectors, Matrix rows);

/* A close lower bound on the distance between two clusters. *at_most gets an upper bound. */
double clusters_distance(const Side *sides, const size_t clusters[2], double *at_most);

#endif
