/* How far a mesh's coordinates were rounded when they were written. */
#ifndef CASIMIR_FORMATS_PRECISION_H
#define CASIMIR_FORMATS_PRECISION_H

#include <stddef.h>

/* The most that a vertex may lie off a plane through others, for the rounding alone. `size` is the
 * model's diameter. It is judged from the numbers, so it holds for every format, and for a file
 * that was converted with more digits than it had. */
double precision_of(const double *coordinates, size_t count, double size);

#endif
