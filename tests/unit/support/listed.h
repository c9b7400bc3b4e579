/* Values of Xi at listed wavenumbers, against their truths. */
#ifndef CASIMIR_TESTS_LISTED_H
#define CASIMIR_TESTS_LISTED_H

#include "mie.h"
#include "trial.h"

/* The same scene, under the elements. */
Trial trial_of_mie(const MiePair *pair, double tolerance);

/* The trial converges, and its error bar covers the truth. known_to is the truth's own relative
 * error. */
void listed_check(Trial trial, double k, double truth, double known_to);

/* With a fixed mesh, the paper's four methods and the dense one give what `auto` does. */
void listed_check_methods(Trial trial, double tolerance);

#endif
