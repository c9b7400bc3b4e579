/* Xi on each level of a study's meshes, for observed rates of convergence. */
#ifndef CASIMIR_TESTS_LEVELS_H
#define CASIMIR_TESTS_LEVELS_H

#include "trial.h"

/* At the trial's first wavenumber. From each of the first `count` levels to the next, its distance
 * from the truth falls by a factor between these two. */
void levels_check_rate(const Trial *trial, int count, double truth, double least, double most);

/* The same from flat triangles of one size to those of half that size. */
void uniform_check_rate(Trial trial, double size, double truth, double least, double most);

#endif
