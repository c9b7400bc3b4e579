/* The clusters of a space, as owners of its dofs. A dof belongs to the element where it first
 * appears, so a cluster owns a run of each part's dofs. The parts lie side by side under one root.
 *
 * The cycles of each part are a cluster of their own, which is near to everything. They are long;
 * and around a handle those of J and M are joined by an entry that grows as 1 / k, beside which a
 * truncation would lose the rest of its block. */
#ifndef CASIMIR_SPACE_DOF_CLUSTERS_H
#define CASIMIR_SPACE_DOF_CLUSTERS_H

#include "linalg/hmatrix/hmatrix.h"
#include "space/space.h"

/* The root comes first. `frame` takes the space's coordinates to those of the balls. NULL if memory
 * ran out; free() it. */
DofCluster *dof_clusters_create(const Space *space, size_t positive_rows,
                                const CasimirPlacement *frame);

#endif
