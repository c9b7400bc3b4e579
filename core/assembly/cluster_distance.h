#ifndef CASIMIR_ASSEMBLY_CLUSTER_DISTANCE_H
#define CASIMIR_ASSEMBLY_CLUSTER_DISTANCE_H

#include "space/space.h"

/* A close lower bound on the distance between a cluster of each of two sides. *at_most gets an
 * upper bound. */
double clusters_distance(const Side *sides, const size_t clusters[2], double *at_most);

#endif
