/* Growing an orthonormal basis. */
#ifndef CASIMIR_LOGDET_ORTHONORMAL_H
#define CASIMIR_LOGDET_ORTHONORMAL_H

#include "linalg/matrix.h"

/* Narrows a block to an orthonormal basis of its directions outside `basis` whose squared singular
 * value is above `threshold`, the strongest first. False if memory ran out. */
bool orthonormal_directions(Matrix basis, Matrix *block, double threshold);

#endif
