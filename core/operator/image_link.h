/* Links through a plane that is no mirror, as sums of free links to its images. They are compressed
 * like those, so that they suit the hierarchical method. */
#ifndef CASIMIR_OPERATOR_IMAGE_LINK_H
#define CASIMIR_OPERATOR_IMAGE_LINK_H

#include "linalg/hmatrix/add_leaves.h"
#include "operator/arrangement.h"

/* Each is false if memory ran out. `unmet` is raised to the images' relative error, if that is
 * above the accuracy of the integrals. */
bool image_link_add_to(const Link *link, LeafSink sink, double *unmet);
bool image_link_add_gradients(const Link *link, const HMatrix *weights);

#endif
