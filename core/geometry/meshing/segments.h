/* Refinement in two dimensions, in place. It stops once there are more than max_elements. */
#ifndef CASIMIR_GEOMETRY_MESHING_SEGMENTS_H
#define CASIMIR_GEOMETRY_MESHING_SEGMENTS_H

#include "geometry/meshing.h"

/* Cuts each segment into equal parts of about this size, and at least `fewest`. */
void segments_divide(Surface *outline, double size, int fewest, size_t max_elements);
/* Halves segments until demand->size is met. */
void segments_refine(Surface *outline, const MeshDemand *demand, size_t max_elements);
/* Cuts layers toward the corners of an anticlockwise polygon, and sets has_graded_edges. */
void segments_cut_layers(Surface *outline, const MeshDemand *demand);

#endif
