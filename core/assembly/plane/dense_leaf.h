/* The products of all waves' amplitudes, summed into one dense leaf. */
#ifndef CASIMIR_ASSEMBLY_PLANE_DENSE_LEAF_H
#define CASIMIR_ASSEMBLY_PLANE_DENSE_LEAF_H

#include "assembly/plane/shell.h"

/* Adds them to a zeroed matrix, whose dofs are the first shell's. False if memory ran out. */
bool dense_leaf_sum(const PlaneJob *job, const Shells *shells, Matrix entries);

#endif
