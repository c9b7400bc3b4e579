/* Growing an orthonormal basis. */
#ifndef CASIMIR_LOGDET_ORTHONORMAL_H
#define CASIMIR_LOGDET_ORTHONORMAL_H

#include "linalg/matrix.h"

/* Appends to an owned basis the directions of `block` outside it whose squared singular value is
 * above `threshold`, the strongest first. The block is overwritten. False if memory ran out. */
bool orthonormal_extend(Matrix *basis, Matrix block, double threshold);

#endif
