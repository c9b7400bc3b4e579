/* Two parallel planes (Lifshitz, 1956). With the planes' reflection coefficients r1 and r2,
 *
 *   Xi / area = 1 / (2 pi) integral from kappa of kappa_z d kappa_z
 *               sum over polarizations of log(1 - r1 r2 exp(-2 kappa_z gap)).
 *
 * For two lines in a plane, the measure is dq / pi instead. */
#ifndef CASIMIR_SPHERES_LIFSHITZ_H
#define CASIMIR_SPHERES_LIFSHITZ_H

#include "spheres/pair.h"

/* The radii are not read. The errors are below `accuracy` times the magnitude. */
GapValue lifshitz_xi(const ScattererPair *pair, int dimension, double k, double gap,
                     double accuracy);

#endif
