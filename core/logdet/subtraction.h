/* Xi as log det V - log det V~, from dense factors of both. Where the coupling has no low rank that
 * is the cheapest way, and where Xi is far above the rounding of those determinants it is safe. */
#ifndef CASIMIR_LOGDET_SUBTRACTION_H
#define CASIMIR_LOGDET_SUBTRACTION_H

#include "logdet/solution.h"

/* The own blocks must have dense factors, and have kept their matrices. If rounding could leave a
 * relative error above `accuracy`, it clears *is_safe and hands on nothing. */
CasimirStatus subtraction_solve(System *system, double accuracy, Solution *solution, bool *is_safe,
                                CasimirError *error);

#endif
