/* The clusters of a space, as owners of its dofs. A dof belongs to the element where it first
 * appears, so a cluster owns a run of each part's dofs. The parts lie side by side under one root.
 */
#ifndef CASIMIR_SPACE_DOF_CLUSTERS_H
#define CASIMIR_SPACE_DOF_CLUSTERS_H

#include "linalg/hmatrix/hmatrix.h"
#include "space/space.h"

/* The root comes first. `frame` takes the space's coordinates to those of the balls. NULL if memory
 * ran out; free() it. */
DofCluster *dof_clusters_create(const Space *space, size_t positive_rows,
                                const CasimirPlacement *frame);

#endif
